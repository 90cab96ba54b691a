#pragma once

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// P(X > x) = exp(-(x/scale)^shape).
struct Weibull {
  double shape;
  double scale;

  static constexpr std::string_view name = "weibull";
  static Weibull read(const auto& keys) {
    keys.allow({"family", "shape", "scale"});
    return {keys.between("shape", 0.02, 1e6), keys.positive("scale")};
  }
};

inline double survival(const Weibull& claim, double x) {
  return std::exp(-std::pow(x / claim.scale, claim.shape));
}

inline double moment(const Weibull& claim, int order) {
  return std::pow(claim.scale, order) * std::tgamma(1 + order / claim.shape);
}

inline double stop_loss(const Weibull& claim, double x) {
  const double power = std::pow(x / claim.scale, claim.shape);
  if (power < 1e-17) return moment(claim, 1) - x;  // a large shape makes the power underflow early
  return moment(claim, 1) * gamma_upper(1 / claim.shape, power);
}

inline Extent extent(const Weibull& claim) {
  if (claim.shape == 1) return {.mgf_limit = 1 / claim.scale};
  return {.mgf_limit = claim.shape > 1 ? infinity : 0};
}

}  // namespace cramer
