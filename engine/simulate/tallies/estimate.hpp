#pragma once

#include <algorithm>
#include <functional>

#include "execution/sums.hpp"
#include "numerics/constants.hpp"

namespace cramer {

/// The normal quantile for a two-sided 95% interval.
inline constexpr double z_95 = 1.959963984540054;

/// A simulated figure with its standard error and 95% interval.
struct Estimate {
  double value = not_a_number;
  double std_error = not_a_number;
  double ci_low = not_a_number;
  double ci_high = not_a_number;

  static Estimate exact(double value) { return {value, 0, value, value}; }
  static Estimate normal(double value, double std_error) {
    return {value, std_error, value - z_95 * std_error, value + z_95 * std_error};
  }

  /// With its error and interval so many times as wide.
  [[nodiscard]] Estimate spread_by(double factor) const {
    return {value, factor * std_error, value + factor * (ci_low - value), value + factor * (ci_high - value)};
  }
  /// The same error and interval, about another value.
  [[nodiscard]] Estimate moved_to(double other) const {
    return {other, std_error, other + (ci_low - value), other + (ci_high - value)};
  }

  /// For a figure that cannot be less, or more.
  [[nodiscard]] Estimate at_least(double least) const {
    return {std::max(value, least), std_error, std::max(ci_low, least), std::max(ci_high, least)};
  }
  [[nodiscard]] Estimate at_most(double most) const {
    return {std::min(value, most), std_error, std::min(ci_low, most), std::min(ci_high, most)};
  }

  /// The factor by which the paths must grow to reach a relative error. The standard error of an estimate of
  /// 0 says nothing.
  [[nodiscard]] double growth_to(double relative_error) const {
    if (!(value > 0 && std_error >= 0)) return infinity;
    return std_error == 0 ? 0 : square(std_error / (relative_error * value));
  }
  [[nodiscard]] bool within(double relative_error) const { return growth_to(relative_error) <= 1; }
};

/// A share of `trials`. The interval is Clopper and Pearson's where either outcome is rare, so that it holds
/// at a count of 0, and Wilson's otherwise.
Estimate proportion(double count, double trials);

/// The same for trials that come in clusters, by their effective number (Korn and Graubard 1998).
inline Estimate proportion(double count, double trials, double design_effect) {
  Estimate share = proportion(count / design_effect, trials / design_effect);
  share.value = count / trials;
  return share;
}

/// For a figure that a few large values carry. A sample that has missed the next such value also has too
/// small a standard error, so the interval makes room for it, as Fay and Feuer's (1997) does for a weighted
/// Poisson sum. `with_more(k)` is the figure had the sample held k more such values. Returns false, and
/// changes nothing, if one more would move the figure by less than a fifth of its standard error.
bool allow_for_rare_values(Estimate& estimate, const std::function<double(double)>& with_more);

/// The same for a figure that each such value moves by `step`.
inline bool allow_for_rare_values(Estimate& estimate, double step) {
  return allow_for_rare_values(estimate,
                               [step, from = estimate.value](double count) { return from + count * step; });
}

/// The sums behind a mean.
struct MeanSums {
  double values = 0;
  double squares = 0;

  static MeanSums of(double value) { return {value, square(value)}; }
  [[nodiscard]] Estimate mean(double count) const;
};

/// The sums behind a mean whose interval leans the way the values are skewed, by Hall's (1992) cubic
/// transformation.
struct SkewedSums {
  double values = 0;
  double squares = 0;
  double cubes = 0;

  static SkewedSums of(double value) { return {value, square(value), square(value) * value}; }

  /// `shift` was taken from each value, and is added to the mean. Values that come in clusters are worth
  /// `count/design_effect` independent ones.
  [[nodiscard]] Estimate mean(double count, double shift = 0, double design_effect = 1) const;
};

/// The sums behind Σ numerator/Σ denominator over many paths, whose standard error is the delta method's.
struct RatioSums {
  MeanSums numerator;
  MeanSums denominator;
  double products = 0;

  static RatioSums of(double numerator, double denominator) {
    return {MeanSums::of(numerator), MeanSums::of(denominator), numerator * denominator};
  }
  [[nodiscard]] Estimate ratio() const;
};

}  // namespace cramer
