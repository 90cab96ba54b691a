#pragma once

#include "model/severities/family.hpp"

namespace cramer {

/// Generalised Pareto: P(X > x) = (1 + shape (x - location)/scale)^(-1/shape). A positive shape is heavy,
/// 0 is exponential, and a negative one is bounded.
struct Gpd {
  double shape;
  double scale;
  double location = 0;

  static constexpr std::string_view name = "gpd";
  static Gpd read(const auto& keys) {
    keys.allow({"family", "shape", "scale", "location"});
    const double shape = keys.between("shape", -100, 100);
    return {std::abs(shape) < 1e-100 ? 0 : shape, keys.positive("scale"),
            keys.has("location") ? keys.non_negative("location") : 0};
  }
};

/// Pareto type II: P(X > x) = (1 + x/scale)^-shape.
inline Gpd lomax(double shape, double scale) { return {1 / shape, scale / shape, 0}; }

/// Pareto type I: P(X > x) = (minimum/x)^shape.
inline Gpd pareto1(double shape, double minimum) { return {1 / shape, minimum / shape, minimum}; }

inline double survival(const Gpd& claim, double x) {
  const double y = (x - claim.location) / claim.scale;
  if (claim.shape == 0) return std::exp(-y);
  return claim.shape * y <= -1 ? 0 : std::exp(-std::log1p(claim.shape * y) / claim.shape);
}

/// The x at which the formula of the survival function is exp(-depth).
inline double at_depth(const Gpd& claim, double depth) {
  return claim.location +
         claim.scale * (claim.shape == 0 ? depth : std::expm1(claim.shape * depth) / claim.shape);
}

inline double stop_loss(const Gpd& claim, double x) {
  return survival(claim, x) * (claim.scale + claim.shape * (x - claim.location)) / (1 - claim.shape);
}

/// The binomial expansion of (location + Y)^order, where E Y^k = E Y^(k-1) k scale/(1 - k shape).
inline double moment(const Gpd& claim, int order) {
  double sum = std::pow(claim.location, order);
  double term = 1;
  for (int k = 1; k <= order; ++k) {
    term *= (order - k + 1) * claim.scale / (1 - k * claim.shape);
    sum += term * std::pow(claim.location, order - k);
  }
  return sum;
}

inline Extent extent(const Gpd& claim) {
  if (claim.shape > 0) return {.low = claim.location, .moment_limit = 1 / claim.shape};
  if (claim.shape == 0) return {.low = claim.location, .mgf_limit = 1 / claim.scale};
  return {.low = claim.location, .high = claim.location - claim.scale / claim.shape, .mgf_limit = infinity};
}

/// At a shape of 1e-100 the kernel's formula is the exponential one to the last bit.
inline kernels::Sampler closed_sampler(const Gpd& claim) {
  return kernels::GpdSampler{claim.shape == 0 ? 1e-100 : claim.shape, claim.scale, claim.location};
}

inline Gpd scaled(const Gpd& claim, double factor) {
  return {claim.shape, factor * claim.scale, factor * claim.location};
}

}  // namespace cramer
