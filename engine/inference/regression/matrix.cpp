#include "inference/regression/matrix.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <numeric>

#include "monitor/monitor.hpp"
#include "numerics/eigensystem.hpp"

namespace cramer {
namespace {

Eigen::Index index(std::size_t size) { return static_cast<Eigen::Index>(size); }

Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.cells.data(), index(matrix.size), index(matrix.size)};
}

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.cells.data(), index(matrix.size), index(matrix.size)};
}

/// The factors that bring a diagonal to 1, so that the units of a column do not matter.
Eigen::VectorXd equilibration(const Matrix& matrix) {
  return view(matrix).diagonal().unaryExpr([](double x) { return x == 0 ? 1 : 1 / std::sqrt(std::abs(x)); });
}

}  // namespace

Matrix::Matrix(std::size_t order, double diagonal) : size(order), cells(order * order) {
  for (std::size_t i = 0; i < size; ++i) (*this)(i, i) = diagonal;
}

Matrix Matrix::transposed() const {
  Matrix result(size);
  view(result) = view(*this).transpose();
  return result;
}

double dot(std::span<const double> left, std::span<const double> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

Vector plus(Vector left, std::span<const double> right, double factor) {
  for (std::size_t i = 0; i < left.size(); ++i) left[i] += factor * right[i];
  return left;
}

Matrix plus(Matrix left, const Matrix& right, double factor) {
  left.cells = plus(std::move(left.cells), right.cells, factor);
  return left;
}

Vector operator*(const Matrix& matrix, const Vector& vector) {
  Vector product(matrix.size);
  for (std::size_t k = 0; k < matrix.size; ++k)
    product = plus(std::move(product), std::span(matrix.cells).subspan(k * matrix.size), vector[k]);
  return product;
}

Matrix operator*(const Matrix& left, const Matrix& right) {
  Matrix product(left.size);
  view(product).noalias() = view(left) * view(right);
  return product;
}

void add_outer(Matrix& matrix, const Vector& left, const Vector& right, double factor) {
  for (std::size_t k = 0; k < matrix.size; ++k) {
    for (std::size_t i = 0; i < matrix.size; ++i) matrix(i, k) += factor * left[i] * right[k];
  }
}

Matrix inverse(const Matrix& matrix) {
  const Eigen::VectorXd scale = equilibration(matrix);
  const Eigen::MatrixXd scaled = scale.asDiagonal() * view(matrix) * scale.asDiagonal();
  Matrix result(matrix.size);
  view(result) = scale.asDiagonal() * Eigen::MatrixXd(scaled.inverse()) * scale.asDiagonal();
  return result;
}

double log_determinant(const Matrix& matrix) {
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(Eigen::MatrixXd(view(matrix)).eval());
  return factors.matrixLU().diagonal().array().abs().log().sum();
}

SymmetricRoot symmetric_root(const Matrix& matrix) {
  const Eigen::VectorXd scale = equilibration(matrix);
  Matrix root(matrix.size);
  view(root) = scale.asDiagonal() * view(matrix) * scale.asDiagonal();
  const auto [values, vectors] = eigensystem(root.cells, root.size);
  for (std::size_t k = 0; k < root.size; ++k) {
    for (std::size_t i = 0; i < root.size; ++i)
      root(i, k) = 1 / scale(index(i)) * vectors[k * root.size + i] * std::sqrt(std::max(values[k], 0.0));
  }
  return {std::move(root), values.front() / std::max(values.back(), 1.0)};
}

Matrix uncentring(const Design& design, std::span<const double> means) {
  Matrix back(design.columns(), 1);
  for (std::size_t k = 1; k < means.size(); ++k) back(0, k) = -means[k];
  return back;
}

NormalEquations normal_equations(const Design& design, std::span<const double> weights,
                                 std::span<const double> scores) {
  constexpr std::size_t stretch = 128;
  NormalEquations sums{Matrix(design.columns()), Vector(design.columns())};
  Eigen::MatrixXd block;
  Eigen::MatrixXd weighted;
  for (std::size_t first = 0; first < design.rows(); first += stretch) {
    heed_stop();
    const std::size_t count = std::min(stretch, design.rows() - first);
    block.resize(index(count), index(design.columns()));
    design.fill(first, count, {block.data(), count * design.columns()});
    weighted = Eigen::Map<const Eigen::VectorXd>(&weights[first], index(count)).asDiagonal() * block;
    view(sums.gram).noalias() += block.transpose() * weighted;
    for (std::size_t k = 0; !scores.empty() && k < design.columns(); ++k)
      sums.moments[k] += dot({block.col(index(k)).data(), count}, scores.subspan(first));
  }
  return sums;
}

// Sweeping a column leaves, in each later one, its regression on those swept and what they do not explain.
std::vector<std::size_t> dependent_columns(const Matrix& gram) {
  const Eigen::VectorXd scale = equilibration(gram);
  Eigen::MatrixXd swept = scale.asDiagonal() * view(gram) * scale.asDiagonal();
  for (Eigen::Index k = 0; k < swept.rows(); ++k) {
    if (!(swept(k, k) > 1e-12)) {
      std::vector<std::size_t> columns;
      for (Eigen::Index i = 0; i <= k; ++i) {
        if (i == k || std::abs(swept(i, k)) > 1e-6) columns.push_back(static_cast<std::size_t>(i));
      }
      return columns;
    }
    for (Eigen::Index later = k + 1; later < swept.cols(); ++later) {
      const double share = swept(k, later) / swept(k, k);
      swept.col(later) -= share * swept.col(k);
      swept(k, later) = share;
    }
  }
  return {};
}

}  // namespace cramer
