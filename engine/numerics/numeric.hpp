#pragma once

#include <cstdint>

#include "numerics/constants.hpp"

namespace cramer {

/// Why a deterministic value is missing.
enum class Shortfall : std::uint8_t { none, unsupported, too_slow, below_noise, interrupted };

/// A deterministic value and an estimate of its absolute error.
struct Numeric {
  double value = not_a_number;
  double error = not_a_number;
  Shortfall shortfall = Shortfall::none;

  static Numeric missing(Shortfall why) { return {not_a_number, not_a_number, why}; }
};

}  // namespace cramer
