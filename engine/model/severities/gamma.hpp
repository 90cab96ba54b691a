#pragma once

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// Density proportional to x^(shape - 1) exp(-x/scale).
struct Gamma {
  double shape;
  double scale;

  static constexpr std::string_view name = "gamma";
  static Gamma read(const auto& keys) {
    keys.allow({"family", "shape", "scale", "rate"});
    return {keys.between("shape", 1e-6, 1e9),
            keys.either("scale", "rate") ? keys.positive("scale") : 1 / keys.positive("rate")};
  }
};

inline double survival(const Gamma& claim, double x) { return gamma_upper(claim.shape, x / claim.scale); }

inline double stop_loss(const Gamma& claim, double x) {
  const double y = x / claim.scale;
  return claim.scale *
         ((claim.shape - y) * gamma_upper(claim.shape, y) + claim.shape * gamma_density(claim.shape + 1, y));
}

inline double moment(const Gamma& claim, int order) {
  double product = 1;
  for (int k = 0; k < order; ++k) product *= (claim.shape + k) * claim.scale;
  return product;
}

inline Extent extent(const Gamma& claim) { return {.mgf_limit = 1 / claim.scale}; }

inline Mgf closed_mgf(const Gamma& claim, double r) {
  const double log_mgf = -claim.shape * std::log1p(-r * claim.scale);
  return {std::expm1(log_mgf), std::exp(log_mgf) * claim.shape * claim.scale / (1 - r * claim.scale)};
}

inline Gamma scaled(const Gamma& claim, double factor) { return {claim.shape, factor * claim.scale}; }

}  // namespace cramer
