#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "inference/likelihood.hpp"
#include "inference/test_result.hpp"

// Bonus-malus coefficients for the number and the cost of claims (Pinquet 1997).
namespace cramer {

/// A policy's record, against its a priori rating.
struct History {
  double premium = 0;  ///< The claims expected of it.
  double claims = 0;
  double log_residuals = 0;  ///< Over its claims, the sum of ln(cost) less its expectation,
  double cost_ratios = 0;    ///< and of the cost over its expectation.
};

/// For frequency, cost and pure premium, at these places.
using Coefficients = std::array<double, 3>;
inline constexpr std::size_t of_frequency = 0;
inline constexpr std::size_t of_cost = 1;
inline constexpr std::size_t of_pure_premium = 2;

/// Sums over policies, from which the moment estimators follow.
struct PanelSums {
  double claims = 0;
  double squared_residuals = 0;  ///< Of claims less premium.
  double squared_premiums = 0;
  double pairs = 0;         ///< Σ n (n - 1).
  double log_squares = 0;   ///< Of the log residuals of single claims,
  double log_products = 0;  ///< and their products over the pairs of a policy.
  double cross = 0;         ///< Σ (claims - premium) log_residuals.

  [[nodiscard]] double frequency_variance() const { return (squared_residuals - claims) / squared_premiums; }
};

/// The score test for heterogeneity in cost, from residuals' squares and their products within policies.
TestResult cost_score(const PanelSums& sums, double squares, double products);

/// The frequency is multiplied by a gamma factor, and the gamma cost of shape d divided by one of shape δ.
struct GammaHeterogeneity {
  double frequency_variance = 0;
  double cost_shape = not_a_number;           ///< d.
  double heterogeneity_shape = not_a_number;  ///< δ, above 1; infinite for none.

  [[nodiscard]] double eta() const { return (heterogeneity_shape - 1) / cost_shape; }
  [[nodiscard]] Coefficients coefficients(const History& history) const;

  /// Those of the coefficients after an endless history.
  [[nodiscard]] Coefficients limiting_cv() const;
};

/// d and δ by maximum likelihood, given the a priori costs. `log_ratios` is Σ ln(cost/expectation).
std::vector<Parameter> fit_gamma_costs(std::span<const History> histories, double log_ratios);

/// Frequency and cost are multiplied by the exponentials of two normal variables with mean 0.
struct NormalHeterogeneity {
  double frequency = 0;  ///< Vnn.
  double covariance = 0;
  double cost = 0;    ///< Vcc.
  double within = 1;  ///< σ², of the logarithm of one claim.

  /// Section 2.7, with no covariance; and section 3.1. The estimates may not be valid variances.
  static NormalHeterogeneity independent(const PanelSums& sums);
  static NormalHeterogeneity correlated(const PanelSums& sums);

  /// The nearest valid parameters.
  [[nodiscard]] NormalHeterogeneity repaired() const;

  /// The regression of the cost variable on the frequency variable, and the variance that is left.
  [[nodiscard]] double slope() const { return frequency > 0 ? covariance / frequency : 0; }
  [[nodiscard]] double own_cost() const { return std::max(cost - slope() * covariance, 0.0); }

  [[nodiscard]] Coefficients prior_means() const;
  [[nodiscard]] Coefficients limiting_cv() const;

  /// The cost variable is integrated exactly, and the other by Gauss-Hermite quadrature about its mode.
  [[nodiscard]] Coefficients coefficients(const History& history) const;

  bool operator==(const NormalHeterogeneity&) const = default;
};

}  // namespace cramer
