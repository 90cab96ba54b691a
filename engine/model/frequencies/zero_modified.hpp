#pragma once

#include <algorithm>
#include <variant>

#include "numerics/constants.hpp"

namespace cramer {

/// One of these laws with P(N = 0) replaced, and the other probabilities scaled to make room.
template <class... Laws>
struct ZeroModifiedOf {
  std::variant<Laws...> base;
  double zero_probability;
  double factor;  ///< On the base law's other probabilities: (1 - zero_probability)/(1 - its own P(N = 0)).

  /// From the base law's moments. E N and E N² both take the factor.
  [[nodiscard]] double variance(double base_mean, double base_variance) const {
    return std::max(factor * (base_variance + (1 - factor) * square(base_mean)), 0.0);
  }
};

}  // namespace cramer
