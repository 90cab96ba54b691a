#pragma once

#include <vector>

#include "model/severities/continuous.hpp"

namespace cramer {

/// Survival probabilities below this count as 0, and amounts above its reciprocal as that large.
inline constexpr double least_probability = 1e-300;
inline constexpr double largest_amount = 1e300;

/// Where the survival function falls to `least_probability`, or `cap` if that comes first.
double effective_end(const Continuous& claim, double cap);

struct SurvivalNode {
  double x;
  double weight;  ///< The quadrature weight times P(X > x).
};

/// Nodes for which Σ weight f(x) is the integral of f(x) P(X > x) over [low, high], for smooth f. The
/// survival function is resolved relative to its local size, so f may magnify the far tail.
std::vector<SurvivalNode> survival_rule(const Continuous& claim, double low, double high,
                                        double max_width = infinity);

/// E min(X, cap)^order.
double moment_by_quadrature(const Continuous& claim, int order, double cap);

}  // namespace cramer
