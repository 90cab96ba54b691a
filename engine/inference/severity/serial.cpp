#include "inference/severity/serial.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace cramer {
namespace {

/// Sorts by merging, and returns the number of pairs i < j with values[i] < values[j].
double sort_counting_rises(std::vector<double>& values) {
  std::vector<double> merged(values.size());
  std::uint64_t rises = 0;
  for (std::size_t width = 1; width < values.size(); width *= 2) {
    for (std::size_t start = 0; start < values.size(); start += 2 * width) {
      const std::size_t middle = std::min(start + width, values.size());
      const std::size_t end = std::min(middle + width, values.size());
      std::size_t left = start;
      std::size_t right = middle;
      while (left < middle && right < end) {
        const auto from_left = static_cast<std::size_t>(values[left] < values[right]);
        merged[left + right - middle] = std::min(values[left], values[right]);
        rises += from_left * (end - right);
        left += from_left;
        right += 1 - from_left;
      }
      std::copy(&values[left], values.data() + middle, merged.data() + left + right - middle);
      std::copy(values.data() + right, values.data() + end, merged.data() + right);
    }
    values.swap(merged);
  }
  return static_cast<double>(rises);
}

}  // namespace

RandomnessTest turning_point_test(std::span<const double> series) {
  std::size_t turns = 0;
  for (std::size_t i = 2; i < series.size(); ++i) {
    turns += static_cast<std::size_t>(series[i - 1] > std::max(series[i - 2], series[i])) +
             static_cast<std::size_t>(series[i - 1] < std::min(series[i - 2], series[i]));
  }
  const auto n = static_cast<double>(series.size());
  return {static_cast<double>(turns), 2 * (n - 2) / 3, std::sqrt((16 * n - 29) / 90)};
}

RandomnessTest difference_sign_test(std::span<const double> series) {
  std::size_t rises = 0;
  for (std::size_t i = 1; i < series.size(); ++i)
    rises += static_cast<std::size_t>(series[i] > series[i - 1]);
  const auto n = static_cast<double>(series.size());
  return {static_cast<double>(rises), (n - 1) / 2, std::sqrt((n + 1) / 12)};
}

RandomnessTest rank_test(std::span<const double> series, bool allow_for_ties) {
  std::vector<double> values(series.begin(), series.end());
  const double rises = sort_counting_rises(values);
  const auto pairs = [](double n) { return n * (n - 1) / 2; };
  const auto n = static_cast<double>(values.size());
  double mean = pairs(n) / 2;
  double variance = pairs(n) * (2 * n + 5) / 36;
  for (auto first = values.begin(); allow_for_ties && first != values.end();) {
    const auto last = std::find_if(first, values.end(), [&](double value) { return value != *first; });
    const auto tied = static_cast<double>(last - first);
    mean -= pairs(tied) / 2;
    variance -= pairs(tied) * (2 * tied + 5) / 36;
    first = last;
  }
  return {rises, mean, std::sqrt(variance)};
}

std::vector<double> autocorrelations(std::span<const double> series, std::size_t lags) {
  Eigen::VectorXd centred = Eigen::Map<const Eigen::VectorXd>(series.data(), std::ssize(series));
  centred.array() -= centred.mean();
  const double total = centred.squaredNorm();
  std::vector<double> correlations(lags);
  for (std::size_t lag = 1; lag <= lags && lag < series.size(); ++lag) {
    const auto overlap = static_cast<Eigen::Index>(series.size() - lag);
    correlations[lag - 1] = centred.head(overlap).dot(centred.tail(overlap)) / total;
  }
  return correlations;
}

std::vector<double> partial_autocorrelations(std::span<const double> correlations) {
  std::vector<double> partials;
  std::vector<double> coefficients;
  double variance = 1;
  for (std::size_t k = 0; k < correlations.size(); ++k) {
    double partial = correlations[k];
    for (std::size_t j = 0; j < k; ++j) partial -= coefficients[j] * correlations[k - 1 - j];
    partial /= variance;
    const std::vector<double> previous = coefficients;
    for (std::size_t j = 0; j < k; ++j) coefficients[j] -= partial * previous[k - 1 - j];
    coefficients.push_back(partial);
    variance *= 1 - square(partial);
    partials.push_back(partial);
  }
  return partials;
}

// The dual simplex method. There are few unknowns and many constraints, so it keeps the inverse of the active
// constraints, starts from a distant box, and each step swaps in the constraint that is violated most.
std::vector<double> linear_programming_coefficients(std::span<const double> series, std::size_t order) {
  constexpr double box = 1e4;
  const auto p = static_cast<Eigen::Index>(order);
  const Eigen::Map<const Eigen::VectorXd> x(series.data(), std::ssize(series));
  const Eigen::Index n = x.size() - p;
  Eigen::VectorXd scale = x.tail(n);
  for (Eigen::Index i = 0; i < p; ++i) scale += x.segment(i, n);
  scale = scale.cwiseMax(1e-300).cwiseInverse();

  Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(p, p);
  Eigen::VectorXd bounds = Eigen::VectorXd::Constant(p, box);
  Eigen::VectorXd residuals(n);
  for (Eigen::Index iteration = 0; iteration < 200 * p; ++iteration) {
    const Eigen::VectorXd phi = inverse * bounds;
    residuals = x.tail(n);
    for (Eigen::Index i = 0; i < p; ++i) residuals -= phi(i) * x.segment(p - 1 - i, n);
    Eigen::Index worst = 0;
    if (residuals.cwiseProduct(scale).minCoeff(&worst) > -1e-10) {
      if (phi.cwiseAbs().maxCoeff() > box / 100) break;
      return {phi.begin(), phi.end()};
    }
    const Eigen::RowVectorXd entering = scale(worst) * x.segment(worst, p).reverse().transpose() * inverse;
    const Eigen::RowVectorXd duals = inverse.colwise().sum();
    Eigen::Index leaving = -1;
    for (Eigen::Index j = 0; j < p; ++j) {
      if (entering(j) > 1e-11 && (leaving < 0 || duals(j) * entering(leaving) < duals(leaving) * entering(j)))
        leaving = j;
    }
    if (leaving < 0) break;
    const Eigen::VectorXd pivot = inverse.col(leaving) / entering(leaving);
    inverse -= pivot * entering;
    inverse.col(leaving) = pivot;
    bounds(leaving) = scale(worst) * x(worst + p);
  }
  return std::vector<double>(order, not_a_number);
}

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) {
    if (!(std::abs(value) <= largest)) largest = std::abs(value);
    if (std::isnan(largest)) break;
  }
  return largest;
}

}  // namespace cramer
