#pragma once

#include <span>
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
    double width;  ///< As given: `to - from` would round a limit that lies above a large attachment.
    double slope;
    double value;  ///< At `from`.

    [[nodiscard]] double end_value() const { return value + slope * width; }
    bool operator==(const Rise&) const = default;
  };

  /// A stretch this short, beside its place, is rounding between two edges that should coincide.
  static constexpr double sliver = 1e-14;

  /// A share this small is what rounding leaves of shares that add up to the whole.
  static constexpr double least_share = 1e-12;

  /// Identically 0.
  Ramp() = default;

  /// share min((x - attachment)+, limit).
  static Ramp layer(double attachment, double limit, double share = 1) {
    return Ramp().plus(attachment, limit, share);
  }
  static Ramp proportion(double share) { return layer(0, infinity, share); }
  static Ramp identity() { return proportion(1); }

  /// What the `takers` leave of `whole` times x. Nothing is left where they take more than that.
  static Ramp left_by(std::span<const Ramp> takers, double whole = 1);

  static Ramp sum_of(std::span<const Ramp> ramps);
  /// The greatest slope of their sum.
  static double joint_share(std::span<const Ramp> takers);

  /// 0, the ends of all rises, and infinity. Edges that should coincide, like 0.1 + 0.05 and 0.15, are one.
  static std::vector<double> edges_of(std::span<const Ramp> ramps);

  /// Adds a layer above all earlier ones.
  [[nodiscard]] Ramp plus(double attachment, double limit, double share = 1) &&;

  /// x -> outer(this(x)).
  [[nodiscard]] Ramp then(const Ramp& outer) const;

  /// x -> factor this(x/factor): the same terms in other money.
  [[nodiscard]] Ramp stretched(double factor) const;

  [[nodiscard]] double operator()(double x) const;

  /// The slope just above x. A rise that ends there, but for rounding, has ended.
  [[nodiscard]] double slope_at(double x) const;

  /// The slopes between neighbouring `edges`, which include this function's.
  [[nodiscard]] std::vector<double> slopes_between(std::span<const double> edges) const;

  /// The largest x at which the function is at most `value`; inf if it never exceeds it.
  [[nodiscard]] double last_at(double value) const;

  /// The least x at which it reaches `value`; inf if it never does.
  [[nodiscard]] double first_at(double value) const;

  /// Up to here it is x times `slope_at(0)`.
  [[nodiscard]] double proportional_up_to() const;
  [[nodiscard]] bool is_proportional() const { return proportional_up_to() == infinity; }

  [[nodiscard]] double steepest() const { return joint_share({this, 1}); }
  /// The most that it takes of any amount, as a share of that amount.
  [[nodiscard]] double greatest_share() const;
  [[nodiscard]] double final_slope() const { return top() == infinity ? rises_.back().slope : 0; }
  [[nodiscard]] double top() const { return rises_.empty() ? 0 : rises_.back().end_value(); }
  [[nodiscard]] const std::vector<Rise>& rises() const { return rises_; }

  bool operator==(const Ramp&) const = default;

 private:
  static std::vector<double> joint_slopes(std::span<const Ramp> ramps, std::span<const double> edges);
  void append(double from, double to, double width, double slope);

  std::vector<Rise> rises_;
};

}  // namespace cramer
