#pragma once

#include "simulate/tallies/sample_tail.hpp"

namespace cramer {

/// The quantiles at one level of two losses of the same years. Their errors largely cancel in their
/// difference.
class QuantilePair {
 public:
  /// Years beyond the first quantile, beyond the second, and beyond both.
  struct Counts {
    double first = 0;
    double second = 0;
    double both = 0;
  };

  QuantilePair(double level, const SampleTail& first, const SampleTail& second);

  /// A loss's excess over a quantile, unless that is only rounding.
  static double excess(double loss, const Estimate& quantile) {
    return loss > quantile.value * (1 + Histogram::rounding) ? loss - quantile.value : 0;
  }

  /// One year's part.
  [[nodiscard]] Counts count(double first_loss, double second_loss) const {
    const double over_first = excess(first_loss, first_) > 0 ? 1 : 0;
    const double over_second = excess(second_loss, second_) > 0 ? 1 : 0;
    return {over_first, over_second, over_first * over_second};
  }

  [[nodiscard]] const Estimate& first() const { return first_; }
  [[nodiscard]] const Estimate& second() const { return second_; }
  [[nodiscard]] double gap() const { return first_.value - second_.value; }
  [[nodiscard]] double design_effect() const { return design_effect_; }

  /// The first less the second.
  [[nodiscard]] Estimate difference(const Counts& counts) const;

 private:
  double years_;
  double design_effect_;
  Estimate first_;
  Estimate second_;
  double binning_;  ///< The most by which it can have moved the two quantiles apart.
};

}  // namespace cramer
