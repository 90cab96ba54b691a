#pragma once

#include <string>

namespace cramer {

/// The numbers that a key or a column accepts. The outer limits keep products of a few of them finite.
struct Range {
  double low = -1e100;
  double high = 1e100;
  bool or_infinite = false;
  bool whole = false;
  bool without_low = false;

  static constexpr Range any() { return {}; }
  static constexpr Range positive() { return {.low = 1e-100}; }
  static constexpr Range non_negative() { return {.low = 0}; }
  static constexpr Range probability() { return {1e-12, 1 - 1e-12}; }
  static constexpr Range above(double low, double high) {
    return {.low = low, .high = high, .without_low = true};
  }
  static constexpr Range count(double low, double high) { return {low, high, false, true}; }
  [[nodiscard]] constexpr Range or_inf() const { return {low, high, true, whole, without_low}; }

  [[nodiscard]] bool holds(double x) const;

  /// "a positive number", with as much of the limits as explains why `offender` is refused.
  [[nodiscard]] std::string describe(double offender) const;
};

}  // namespace cramer
