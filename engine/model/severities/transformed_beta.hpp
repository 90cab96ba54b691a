#pragma once

#include <cmath>
#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// With v = (X/scale)^shape2, the share v/(1 + v) is beta with the shapes `shape3` and `shape1`. It is also
/// called the generalised beta law of the second kind.
struct TransformedBeta {
  double shape1;
  double shape2;
  double shape3;
  double scale;

  static constexpr std::string_view name = "transformed_beta";
  static TransformedBeta read(const auto& keys) {
    keys.allow({"family", "shape1", "shape2", "shape3", "scale"});
    const TransformedBeta claim{keys.between("shape1", 1e-3, 1e6), keys.between("shape2", 0.02, 1e6),
                                keys.between("shape3", 1e-3, 1e6), keys.positive("scale")};
    if (claim.shape2 * claim.shape3 < 0.02)
      keys.fail("shape3",
                "shape2 times shape3 is below 0.02, so the losses would spread over hundreds of decades.",
                "Raise one of them.");
    return claim;
  }
};

/// Taken from the side that keeps its digits. Where v is out of range, the series has only its first term.
inline double survival(const TransformedBeta& claim, double x) {
  const double a = claim.shape1;
  const double b = claim.shape3;
  const double log_v = claim.shape2 * std::log(x / claim.scale);
  if (std::abs(log_v) > 600) {
    const double log_beta = log_gamma(a) + log_gamma(b) - log_gamma(a + b);
    return log_v > 0 ? std::exp(-a * log_v - log_beta) / a : 1 - std::exp(b * log_v - log_beta) / b;
  }
  const double v = std::exp(log_v);
  return v > 1 ? beta_lower(a, b, 1 / (1 + v)) : beta_upper(b, a, v / (1 + v));
}

inline double moment(const TransformedBeta& claim, int order) {
  const double ratio = order / claim.shape2;
  return std::pow(claim.scale, order) * std::exp(log_gamma(claim.shape3 + ratio) - log_gamma(claim.shape3) +
                                                 log_gamma(claim.shape1 - ratio) - log_gamma(claim.shape1));
}

/// Weighted by x, the law stays in its family.
inline double stop_loss(const TransformedBeta& claim, double x) {
  const TransformedBeta weighted{claim.shape1 - 1 / claim.shape2, claim.shape2,
                                 claim.shape3 + 1 / claim.shape2, claim.scale};
  return moment(claim, 1) * survival(weighted, x) - x * survival(claim, x);
}

inline Extent extent(const TransformedBeta& claim) { return {.moment_limit = claim.shape1 * claim.shape2}; }

}  // namespace cramer
