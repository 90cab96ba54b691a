#pragma once

#include <vector>

#include "model/treaties/ramp.hpp"

namespace cramer {

/// A continuous, piecewise-linear function of a non-negative amount, which may fall and be negative: an item
/// of a treaty's account, as a function of the year's loss.
class Polyline {
 public:
  /// From `x` to the next corner the function is `value + slope (amount - x)`.
  struct Corner {
    double x;
    double value;
    double slope;
  };
  struct Point {
    double x;
    double y;
  };

  Polyline() : Polyline(0.0) {}
  explicit Polyline(double constant) : corners_{{0, constant, 0}} {}
  explicit Polyline(const Ramp& ramp);
  /// Through points whose x ascend, and flat outside them.
  static Polyline through(const std::vector<Point>& points);

  /// Inline, since it runs for each simulated year.
  [[nodiscard]] double operator()(double x) const {
    std::size_t passed = 0;
    for (std::size_t i = 1; i < corners_.size(); ++i) passed += x >= corners_[i].x ? 1U : 0U;
    const Corner& corner = corners_[passed];
    return corner.value + corner.slope * (x - corner.x);
  }

  [[nodiscard]] Polyline operator+(const Polyline& other) const;
  [[nodiscard]] Polyline operator-(const Polyline& other) const { return *this + other * -1; }
  [[nodiscard]] Polyline operator*(double factor) const;
  /// max(this, 0).
  [[nodiscard]] Polyline positive_part() const;
  /// x -> this(inner(x)).
  [[nodiscard]] Polyline after(const Ramp& inner) const;

  /// The first is at 0.
  [[nodiscard]] const std::vector<Corner>& corners() const { return corners_; }
  /// Where the stretch from corner i ends.
  [[nodiscard]] double end_of(std::size_t i) const {
    return i + 1 < corners_.size() ? corners_[i + 1].x : infinity;
  }
  /// Those on which it moves, up or down, with their values less that at 0.
  [[nodiscard]] std::vector<Ramp::Rise> stretches() const;
  [[nodiscard]] double final_slope() const { return corners_.back().slope; }
  /// Of a function that does not fall for ever.
  [[nodiscard]] double least() const;

 private:
  /// From corners that may repeat a place, or not bend.
  explicit Polyline(const std::vector<Corner>& corners);
  [[nodiscard]] double slope_at(double x) const;

  std::vector<Corner> corners_;
};

}  // namespace cramer
