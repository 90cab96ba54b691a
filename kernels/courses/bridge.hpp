#pragma once

#include <cmath>
#include <numbers>

#include "kernels/random/streams.hpp"

namespace cramer::kernels {

/// The share of a step that passes before a Brownian bridge first meets a level, given that it does. The
/// bridge starts `from` below the level and ends `to` away from it, and a free motion would gain `variance`.
/// The share is Y/(1 + Y), where Y is inverse Gaussian with mean from/to and shape from²/variance.
inline double bridge_passage(double from, double to, double variance, std::uint64_t seed) {
  if (!(from > 0)) return 0;
  const auto uniform = [seed](std::uint64_t k) {
    return (static_cast<double>(mix(seed + k * golden_gamma) >> 12) + 0.5) * 0x1p-52;
  };
  // Michael, Schucany and Haas's two roots, written for 1/Y so that `to` may be 0.
  const double cosine = std::cos(std::numbers::pi * uniform(2));
  const double spread = -std::log(uniform(3)) * cosine * cosine * variance / (from * from);
  const double ratio = to / from;
  const double greater = ratio + spread + std::sqrt(spread) * std::sqrt(spread + 2 * ratio);
  return 1 / (1 + (uniform(4) * (greater + ratio) <= greater ? greater : ratio * (ratio / greater)));
}

}  // namespace cramer::kernels
