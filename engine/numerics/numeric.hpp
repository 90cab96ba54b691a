#pragma once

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
};

}  // namespace cramer
