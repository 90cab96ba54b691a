#pragma once

#include "inference/regression/glm.hpp"
#include "inference/test_result.hpp"

// Graduation of the force of mortality (Renshaw, Haberman and Hatzopoulos 1997).
namespace cramer {

struct Mortality {
  Design design;
  Link link;  ///< Of the force.
  Vector exposures;
  Vector deaths;
  Vector variance_ratios;  ///< E D²/E D, for D policies on a life.
};

/// Deaths given the exposure are Poisson; or exposure given the deaths is gamma, on the ages that have any.
enum class Graduator : std::uint8_t { poisson, poisson_with_deaths, dual_gamma };

struct Graduation {
  std::vector<std::size_t> rows;  ///< Those used.
  GlmFit fit;                     ///< The dual model's means are reciprocals of the force.

  /// The paper's estimate, from the deviance.
  [[nodiscard]] double dispersion() const { return fit.df > 0 ? fit.deviance / fit.df : not_a_number; }
};

Graduation graduate(const Mortality& data, Graduator model);

// Exact tests on the signs of actual less expected deaths, in order of age. A deviation of 0 has none.

/// The statistic is the number of positive deviations. Too many or too few speak against the fit.
TestResult signs_test(std::span<const double> deviations);

/// The statistic is the number of runs of one sign. Too few speak against the fit.
TestResult runs_test(std::span<const double> deviations);

}  // namespace cramer
