#pragma once

#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// scale/X is gamma with this shape and a scale of 1.
struct InverseGamma {
  double shape;
  double scale;

  static constexpr std::string_view name = "inverse_gamma";
  static InverseGamma read(const auto& keys) {
    keys.allow({"family", "shape", "scale"});
    return {keys.between("shape", 0.02, 1e6), keys.positive("scale")};
  }
};

inline double survival(const InverseGamma& claim, double x) {
  return gamma_lower(claim.shape, claim.scale / x);
}

inline double moment(const InverseGamma& claim, int order) {
  double product = 1;
  for (int k = 1; k <= order; ++k) product *= claim.scale / (claim.shape - k);
  return product;
}

/// Weighted by x, the law is inverse gamma again, with a shape that is less by 1.
inline double stop_loss(const InverseGamma& claim, double x) {
  return moment(claim, 1) * gamma_lower(claim.shape - 1, claim.scale / x) - x * survival(claim, x);
}

inline Extent extent(const InverseGamma& claim) { return {.moment_limit = claim.shape}; }

}  // namespace cramer
