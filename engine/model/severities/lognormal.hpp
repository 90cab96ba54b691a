#pragma once

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// ln X is normal with mean `meanlog` and standard deviation `sdlog`.
struct Lognormal {
  double meanlog;
  double sdlog;

  static constexpr std::string_view name = "lognormal";
  static Lognormal read(const auto& keys) {
    keys.allow({"family", "meanlog", "sdlog", "mean", "cv"});
    const bool by_logs = keys.either("meanlog", "mean");
    keys.either("sdlog", "cv");
    if (by_logs) return {keys.between("meanlog", -200, 200), keys.between("sdlog", 1e-9, 20)};
    const double variance = std::log1p(square(keys.between("cv", 1e-9, 1e80)));
    return {std::log(keys.positive("mean")) - variance / 2, std::sqrt(variance)};
  }
};

inline double survival(const Lognormal& claim, double x) {
  return normal_survival((std::log(x) - claim.meanlog) / claim.sdlog);
}

inline double moment(const Lognormal& claim, int order) {
  return std::exp(order * claim.meanlog + square(order * claim.sdlog) / 2);
}

inline double stop_loss(const Lognormal& claim, double x) {
  const double z = (std::log(x) - claim.meanlog) / claim.sdlog;
  return moment(claim, 1) * normal_survival(z - claim.sdlog) - x * normal_survival(z);
}

inline Extent extent(const Lognormal& /*claim*/) { return {}; }

inline kernels::Sampler closed_sampler(const Lognormal& claim) {
  return kernels::LognormalSampler{claim.meanlog, claim.sdlog};
}

inline Lognormal scaled(const Lognormal& claim, double factor) {
  return {claim.meanlog + std::log(factor), claim.sdlog};
}

}  // namespace cramer
