#pragma once

#include <span>
#include <vector>

#include "inference/test_result.hpp"

// Tests of independence for a series (Resnick 1997, section 3). Inequalities are strict throughout.
namespace cramer {

/// A count with its mean and standard deviation for independent, continuous values.
struct RandomnessTest {
  double count;
  double mean;
  double deviation;

  [[nodiscard]] TestResult result() const { return TestResult::two_sided_normal((count - mean) / deviation); }
};

RandomnessTest turning_point_test(std::span<const double> series);
RandomnessTest difference_sign_test(std::span<const double> series);

/// The number of increasing pairs, in n log n time. Its variance is n (n - 1)(2n + 5)/72; the paper prints
/// /8. `allow_for_ties` gives Kendall's mean and variance for tied values.
RandomnessTest rank_test(std::span<const double> series, bool allow_for_ties = false);

/// For lags 1 to `lags`, about the mean.
std::vector<double> autocorrelations(std::span<const double> series, std::size_t lags);

/// By the Durbin-Levinson recursion.
std::vector<double> partial_autocorrelations(std::span<const double> correlations);

/// The autoregressive coefficients with the largest sum that leave no residual negative (Feigin and Resnick
/// 1994). NaN if there is no largest.
std::vector<double> linear_programming_coefficients(std::span<const double> series, std::size_t order);

double largest_magnitude(std::span<const double> values);

}  // namespace cramer
