#include "simulate/tallies/quantile_pair.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

double bucket_width(const SampleTail& sample, double level) {
  const Histogram::Bucket& bucket = sample.bucket_of(sample.rank_of(level));
  return bucket.greatest - bucket.least;
}

/// Next to an atom a quantile's interval is all on one side, so the longer side counts.
double error_of(const Estimate& quantile) {
  return std::max(quantile.value - quantile.ci_low, quantile.ci_high - quantile.value) / z_95;
}

}  // namespace

QuantilePair::QuantilePair(double level, const SampleTail& first, const SampleTail& second)
    : years_(first.size()),
      design_effect_(std::max(first.design_effect(level), second.design_effect(level))),
      first_(first.value_at_risk(level)),
      second_(second.value_at_risk(level)),
      binning_(bucket_width(first, level) + bucket_width(second, level)) {}

// By Bahadur's representation, two quantiles are correlated as the events of exceeding them are. One year is
// taken from those in both tails, so that a sample in which they coincide does not pass for certainty.
Estimate QuantilePair::difference(const Counts& counts) const {
  const auto [first, second, both] = counts;
  const double spread = std::sqrt(first * (1 - first / years_) * second * (1 - second / years_));
  const double correlation =
      spread > 0 ? std::max((both - design_effect_ - first * second / years_) / spread, 0.0) : 0;
  const double own = error_of(first_);
  const double other = error_of(second_);
  const double error =
      std::sqrt(square(own - other) + 2 * (1 - correlation) * own * other + square(binning_ / z_95));
  if (!std::isfinite(error)) return {gap(), not_a_number, -infinity, infinity};
  Estimate difference = Estimate::normal(gap(), error);
  // Where a layer attaches or is used up, the difference bends within the quantiles' intervals.
  for (const double end : {first_.ci_low - second_.ci_low, first_.ci_high - second_.ci_high})
    difference = {gap(), std::max(difference.std_error, std::abs(end - gap()) / z_95),
                  std::min(difference.ci_low, end), std::max(difference.ci_high, end)};
  return difference;
}

}  // namespace cramer
