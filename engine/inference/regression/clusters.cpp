#include "inference/regression/clusters.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <numeric>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// Hands the clusters' sums to `use(block, first cluster)` as the columns of one block after another.
template <class Use>
void in_blocks(const Clusters& clusters, std::size_t count, const Design& design,
               std::span<const double> weights, Use use) {
  constexpr std::size_t stretch = 128;
  Eigen::MatrixXd block(design.columns(), stretch);
  clusters.for_each_sum(design, weights, [&](std::size_t cluster, const Vector& sum) {
    const std::size_t place = cluster % stretch;
    std::ranges::copy(sum, block.col(static_cast<Eigen::Index>(place)).begin());
    if (place + 1 == stretch || cluster + 1 == count)
      use(block.leftCols(static_cast<Eigen::Index>(place + 1)), cluster - place);
  });
}

}  // namespace

Clusters::Clusters(std::span<const std::size_t> of_row, std::size_t count)
    : starts_(count + 1), rows_(of_row.size()) {
  for (const std::size_t cluster : of_row) ++starts_[cluster + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<std::size_t> next = starts_;
  for (std::size_t row = 0; row < of_row.size(); ++row) rows_[next[of_row[row]]++] = row;
}

double Clusters::occupied() const {
  return std::inner_product(starts_.begin() + 1, starts_.end(), starts_.begin(), 0.0, std::plus(),
                            std::greater());
}

void Clusters::for_each_sum(const Design& design, std::span<const double> weights,
                            const std::function<void(std::size_t, const Vector&)>& visit) const {
  Vector row(design.columns());
  Vector sum(design.columns());
  for (std::size_t cluster = 0; cluster + 1 < starts_.size(); ++cluster) {
    if (cluster % 1024 == 0) heed_stop();
    std::ranges::fill(sum, 0);
    for (std::size_t at = starts_[cluster]; at < starts_[cluster + 1]; ++at) {
      design.fill(rows_[at], 1, row);
      for (std::size_t k = 0; k < row.size(); ++k) sum[k] += weights[rows_[at]] * row[k];
    }
    visit(cluster, sum);
  }
}

Matrix Clusters::gram(const Design& design, std::span<const double> weights,
                      std::span<const double> factors) const {
  Matrix total(design.columns());
  const auto size = static_cast<Eigen::Index>(total.size);
  in_blocks(*this, starts_.size() - 1, design, weights, [&](const auto& block, std::size_t first) {
    const Eigen::MatrixXd weighted =
        block * Eigen::Map<const Eigen::VectorXd>(&factors[first], block.cols()).asDiagonal();
    Eigen::Map<Eigen::MatrixXd>(total.cells.data(), size, size).noalias() += weighted * block.transpose();
  });
  return total;
}

Vector Clusters::std_errors(const Design& design, std::span<const double> residuals,
                            const Matrix& bread) const {
  const auto size = static_cast<Eigen::Index>(bread.size);
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(size);
  in_blocks(*this, starts_.size() - 1, design, residuals, [&](const auto& block, std::size_t /*first*/) {
    const Eigen::MatrixXd influence =
        Eigen::Map<const Eigen::MatrixXd>(bread.cells.data(), size, size) * block;
    squares += influence.rowwise().squaredNorm();
  });
  const Eigen::VectorXd errors = (squares * occupied() / (occupied() - 1)).cwiseSqrt();
  return {errors.begin(), errors.end()};
}

}  // namespace cramer
