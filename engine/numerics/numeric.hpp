#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "numerics/constants.hpp"

namespace cramer {

/// Why a deterministic value is missing.
enum class WhyMissing : std::uint8_t { none, unsupported, too_slow, below_noise, interrupted };

/// A deterministic value and an estimate of its absolute error.
struct Numeric {
  double value = not_a_number;
  double error = not_a_number;
  WhyMissing why_missing = WhyMissing::none;

  static Numeric missing(WhyMissing why) { return {not_a_number, not_a_number, why}; }

  /// Errors add up, and what is missing stays so.
  [[nodiscard]] Numeric operator+(const Numeric& other) const {
    const WhyMissing why = std::max(why_missing, other.why_missing);
    return why == WhyMissing::none ? Numeric{value + other.value, error + other.error} : missing(why);
  }
  [[nodiscard]] Numeric operator*(double factor) const {
    return {value * factor, error * std::abs(factor), why_missing};
  }
  [[nodiscard]] Numeric operator-(const Numeric& other) const { return *this + other * -1; }
};

}  // namespace cramer
