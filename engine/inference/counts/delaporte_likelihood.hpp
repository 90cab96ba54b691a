#pragma once

#include "inference/counts/count_fits.hpp"

namespace cramer {

/// The log-likelihood of Delaporte's laws that have a given mean. A point holds the logarithms of the mixing
/// law's variance, and of the share of the mean that is mixed; the negative binomial has all of it mixed.
class DelaporteLikelihood {
 public:
  DelaporteLikelihood(const CountTable& table, double mean) : table_(table), mean_(mean) {}

  [[nodiscard]] MixedPoisson law(const Point& at) const;
  double operator()(const Point& at) const { return log_likelihood(law(at), table_); }

  /// Whether the likelihood rises when a little of the mean becomes background.
  [[nodiscard]] bool gains_from_background(const Point& at) const;

  /// Newton's method on exact slopes, which a power study can afford in each sample. It never looks at the
  /// likelihood itself, so check the height of its result. Empty unless it settles on a maximum.
  [[nodiscard]] std::optional<Point> quick_climb(Point start) const;

 private:
  const CountTable& table_;
  double mean_;
};

}  // namespace cramer
