#pragma once

#include <span>

#include "kernels/simd.hpp"

// Sums over arrays, added in the same order on every target. Lengths are multiples of 32.
namespace cramer::kernels {

/// Sums of the powers of d = x - shift, and of a companion y.
struct PowerSums {
  double d = 0;
  double d2 = 0;
  double d3 = 0;
  double d4 = 0;
  double y = 0;
  double y2 = 0;
  double d_y = 0;
  double d2_y = 0;
};

PowerSums power_sums(const Simd& simd, std::span<const double> x, std::span<const double> y, double shift);

struct Selection {
  std::size_t positive;  ///< How many values are above 0,
  std::size_t at_top;    ///< how many reach `top`,
  std::size_t kept;      ///< and how many lie above `floor` and below `top`.
};

/// Moves the values above `floor` and below `top` to the front, overwriting the others.
Selection select_between(const Simd& simd, std::span<double> values, double floor, double top);

/// Removes those of the first `count` values that lie above `low` and up to `high`. Returns how many are
/// left.
std::size_t remove_between(const Simd& simd, std::span<double> values, std::size_t count, double low,
                           double high);

}  // namespace cramer::kernels
