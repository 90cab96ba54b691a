#pragma once

#include <vector>

#include "numerics/constants.hpp"

namespace cramer {

/// A continuous, piecewise-linear function that starts at 0 and never falls: what a treaty makes of an
/// amount.
class Ramp {
 public:
  /// A stretch on which the function rises. Between stretches it is flat.
  struct Rise {
    double from;
    double to;
    double value;  ///< At `from`.
    double slope;

    [[nodiscard]] double end_value() const { return value + slope * (to - from); }
  };

  /// share min((x - attachment)+, limit), for each of some layers.
  struct Slice {
    double attachment;
    double limit;
    double share;
  };

  /// A stretch this short, beside its place, is rounding between two edges that should coincide.
  static constexpr double sliver = 1e-14;

  /// Identically 0.
  Ramp() = default;
  static Ramp identity() { return Ramp().plus({0, infinity, 0, 1}); }

  /// x -> slice(this(x)).
  [[nodiscard]] Ramp ceded(Slice slice) const;

  /// x -> this(x) - Σ slice(this(x)). The shares must not add up to more than 1 anywhere.
  [[nodiscard]] Ramp retained(const std::vector<Slice>& slices) const;

  [[nodiscard]] double operator()(double x) const;

  /// The largest x at which the function is at most `value`; inf if it never exceeds it.
  [[nodiscard]] double last_at(double value) const;

  /// The least x at which it reaches `value`; inf if it never does.
  [[nodiscard]] double first_at(double value) const;

  [[nodiscard]] double top() const { return rises_.empty() ? 0 : rises_.back().end_value(); }
  [[nodiscard]] const std::vector<Rise>& rises() const { return rises_; }

 private:
  /// Appends a rise; its `value` is worked out.
  [[nodiscard]] Ramp plus(Rise rise) &&;

  /// Multiplies the slope by `base + Σ sign share` over the slices that hold the function's value.
  [[nodiscard]] Ramp reshaped(double base, double sign, const std::vector<Slice>& slices) const;

  std::vector<Rise> rises_;
};

}  // namespace cramer
