#pragma once

#include <cmath>
#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// Fréchet's law: P(X <= x) = exp(-(scale/x)^shape).
struct InverseWeibull {
  double shape;
  double scale;

  static constexpr std::string_view name = "inverse_weibull";
  static InverseWeibull read(const auto& keys) {
    keys.allow({"family", "shape", "scale"});
    return {keys.between("shape", 0.02, 1e6), keys.positive("scale")};
  }
};

inline double survival(const InverseWeibull& claim, double x) {
  return -std::expm1(-std::pow(claim.scale / x, claim.shape));
}

inline double moment(const InverseWeibull& claim, int order) {
  return std::pow(claim.scale, order) * std::tgamma(1 - order / claim.shape);
}

inline double stop_loss(const InverseWeibull& claim, double x) {
  const double power = std::pow(claim.scale / x, claim.shape);
  if (power < 1e-17) return x * power / (claim.shape - 1);  // Pareto's tail
  return moment(claim, 1) * gamma_lower(1 - 1 / claim.shape, power) - x * survival(claim, x);
}

inline Extent extent(const InverseWeibull& claim) { return {.moment_limit = claim.shape}; }

}  // namespace cramer
