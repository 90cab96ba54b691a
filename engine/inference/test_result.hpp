#pragma once

#include <cmath>

#include "numerics/constants.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// The outcome of a test. Everything is NaN where the data leave it undefined.
struct TestResult {
  double statistic = not_a_number;
  double df = not_a_number;
  double p_value = not_a_number;
  double evidence = not_a_number;  ///< Larger means more against the hypothesis, comparably across samples.

  [[nodiscard]] bool defined() const { return !std::isnan(evidence); }

  static TestResult chi_square(double statistic, double df) {
    return {statistic, df,
            df == 1 ? 2 * normal_survival(std::sqrt(statistic)) : gamma_upper(df / 2, statistic / 2),
            statistic};
  }
  static TestResult upper_normal(double z) { return {z, not_a_number, normal_survival(z), z}; }
  static TestResult two_sided_normal(double z) {
    return {z, not_a_number, 2 * normal_survival(std::abs(z)), std::abs(z)};
  }
};

}  // namespace cramer
