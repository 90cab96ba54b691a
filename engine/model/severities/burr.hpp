#pragma once

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// Burr type XII: P(X > x) = (1 + (x/scale)^shape2)^-shape1.
struct Burr {
  double shape1;
  double shape2;
  double scale;

  static constexpr std::string_view name = "burr";
  static Burr read(const auto& keys) {
    keys.allow({"family", "shape1", "shape2", "scale"});
    return {keys.between("shape1", 1e-3, 1e6), keys.between("shape2", 0.02, 1e6), keys.positive("scale")};
  }
};

inline double survival(const Burr& claim, double x) {
  const double power = claim.shape2 * std::log(x / claim.scale);
  return std::exp(-claim.shape1 * (power > 40 ? power : std::log1p(std::exp(power))));
}

inline double moment(const Burr& claim, int order) {
  const double ratio = order / claim.shape2;
  return std::pow(claim.scale, order) *
         std::exp(log_gamma(1 + ratio) + log_gamma(claim.shape1 - ratio) - log_gamma(claim.shape1));
}

/// An incomplete beta function of 1/(1 + (x/scale)^shape2), taken from the side that keeps its digits.
inline double stop_loss(const Burr& claim, double x) {
  const double power = std::pow(x / claim.scale, claim.shape2);
  if (power < 1e-30) return moment(claim, 1) - x;
  if (power > 1e30) return x * survival(claim, x) / (claim.shape1 * claim.shape2 - 1);
  const double a = claim.shape1 - 1 / claim.shape2;
  const double b = 1 / claim.shape2;
  return moment(claim, 1) *
         (power > 1 ? beta_lower(a, b, 1 / (1 + power)) : beta_upper(b, a, power / (1 + power)));
}

inline Extent extent(const Burr& claim) { return {.moment_limit = claim.shape1 * claim.shape2}; }

}  // namespace cramer
