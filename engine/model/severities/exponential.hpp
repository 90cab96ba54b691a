#pragma once

#include "model/severities/family.hpp"

namespace cramer {

/// P(X > x) = exp(-x/mean).
struct Exponential {
  double mean;

  static constexpr std::string_view name = "exponential";
  static Exponential read(const auto& keys) {
    keys.allow({"family", "mean", "rate"});
    return {keys.either("mean", "rate") ? keys.positive("mean") : 1 / keys.positive("rate")};
  }
};

inline double survival(const Exponential& claim, double x) { return std::exp(-x / claim.mean); }
inline double stop_loss(const Exponential& claim, double x) { return claim.mean * survival(claim, x); }
inline double moment(const Exponential& claim, int order) {
  return std::tgamma(order + 1) * std::pow(claim.mean, order);
}
inline Extent extent(const Exponential& claim) { return {.mgf_limit = 1 / claim.mean}; }

inline kernels::Sampler closed_sampler(const Exponential& claim) {
  return kernels::ExponentialSampler{claim.mean};
}

inline Mgf closed_mgf(const Exponential& claim, double r) {
  const double room = 1 - r * claim.mean;
  return {r * claim.mean / room, claim.mean / square(room)};
}

inline Exponential scaled(const Exponential& claim, double factor) { return {factor * claim.mean}; }

}  // namespace cramer
