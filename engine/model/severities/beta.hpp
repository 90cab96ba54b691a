#pragma once

#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// With y = x/maximum, the density is proportional to y^(shape1 - 1) (1 - y)^(shape2 - 1).
struct Beta {
  double shape1;
  double shape2;
  double maximum;

  static constexpr std::string_view name = "beta";
  static Beta read(const auto& keys) {
    keys.allow({"family", "shape1", "shape2", "maximum"});
    return {keys.between("shape1", 1e-3, 1e6), keys.between("shape2", 1e-3, 1e6),
            keys.has("maximum") ? keys.positive("maximum") : 1};
  }
};

inline double survival(const Beta& claim, double x) {
  return beta_upper(claim.shape1, claim.shape2, x / claim.maximum);
}

inline double moment(const Beta& claim, int order) {
  double product = 1;
  for (int k = 0; k < order; ++k)
    product *= claim.maximum * (claim.shape1 + k) / (claim.shape1 + claim.shape2 + k);
  return product;
}

/// Weighted by x, the law is beta again, with a first shape that is greater by 1.
inline double stop_loss(const Beta& claim, double x) {
  return moment(claim, 1) * survival(Beta{claim.shape1 + 1, claim.shape2, claim.maximum}, x) -
         x * survival(claim, x);
}

inline Extent extent(const Beta& claim) { return {.high = claim.maximum, .mgf_limit = infinity}; }

}  // namespace cramer
