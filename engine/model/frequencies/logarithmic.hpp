#pragma once

#include <algorithm>
#include <cmath>

#include "numerics/constants.hpp"
#include "numerics/fourier.hpp"

namespace cramer {

/// P(N = n) is proportional to probability^n/n, from n = 1.
struct Logarithmic {
  double probability;

  /// The sum of those terms.
  [[nodiscard]] double total() const { return -std::log1p(-probability); }

  [[nodiscard]] double mean() const { return probability / (1 - probability) / total(); }
  [[nodiscard]] double variance() const { return std::max(mean() / (1 - probability) - square(mean()), 0.0); }

  [[nodiscard]] double log_chance(double n) const {
    return n == 0 ? -infinity : n * std::log(probability) - std::log(n * total());
  }

  /// E z^N - 1 at z = 1 + less_one, where E z^N = ln(1 - probability z)/ln(1 - probability).
  [[nodiscard]] Complex generating_less_one(Complex less_one) const {
    return -log1p(-probability / (1 - probability) * less_one) / total();
  }
};

}  // namespace cramer
