#include "simulate/views/relief_tally.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

struct ReliefSums {
  double gross = 0;   ///< Years beyond the gross quantile,
  double kept = 0;    ///< beyond that of what is kept,
  double both = 0;    ///< and beyond both.
  SkewedSums excess;  ///< The gross loss's over its quantile, less that of what is kept.
};

double bucket_width(const SampleTail& sample, double level) {
  const Histogram::Bucket& bucket = sample.bucket_of(sample.rank_of(level));
  return bucket.greatest - bucket.least;
}

/// Next to an atom a quantile's interval is all on one side, so the longer side counts.
double error_of(const Estimate& quantile) {
  return std::max(quantile.value - quantile.ci_low, quantile.ci_high - quantile.value) / z_95;
}

}  // namespace

std::size_t ReliefTally::sums() { return sums_in<ReliefSums>; }

ReliefTally::ReliefTally(double level, const ViewSample& gross, const SampleTail& kept, Ceded ceded)
    : level_(level),
      years_(gross.moments.years),
      design_effect_(std::max(gross.annual.design_effect(level), kept.design_effect(level))),
      ceded_(ceded),
      gross_quantile_(gross.annual.value_at_risk(level)),
      kept_quantile_(kept.value_at_risk(level)),
      binning_(bucket_width(gross.annual, level) + bucket_width(kept, level)) {}

void ReliefTally::add_tail_year(double gross, double kept, double ceded, std::span<double> sums) const {
  const auto over = [](double loss, double quantile) {
    return loss > quantile * (1 + Histogram::rounding) ? loss - quantile : 0;
  };
  const double of_gross = over(gross, gross_quantile_.value);
  const double of_kept = over(kept, kept_quantile_.value);
  const bool both = of_gross > 0 && of_kept > 0;
  // Two huge losses would cancel.
  add_record(sums, ReliefSums{of_gross > 0 ? 1.0 : 0.0, of_kept > 0 ? 1.0 : 0.0, both ? 1.0 : 0.0,
                              SkewedSums::of(both ? ceded - gap() : of_gross - of_kept)});
}

// By Bahadur's representation, two quantiles are correlated as the events of exceeding them are. One year is
// taken from those in both tails, so that a sample in which they coincide does not pass for certainty.
Estimate ReliefTally::value_at_risk(std::span<const double> sums) const {
  const auto [gross, kept, both, excess] = read_record<ReliefSums>(sums);
  const double spread = std::sqrt(gross * (1 - gross / years_) * kept * (1 - kept / years_));
  const double correlation =
      spread > 0 ? std::max((both - design_effect_ - gross * kept / years_) / spread, 0.0) : 0;
  const double first = error_of(gross_quantile_);
  const double second = error_of(kept_quantile_);
  const double error =
      std::sqrt(square(first - second) + 2 * (1 - correlation) * first * second + square(binning_ / z_95));
  if (!std::isfinite(error)) return Estimate{gap(), not_a_number, 0, infinity}.at_most(ceded_.limit);
  Estimate relief = Estimate::normal(gap(), error);
  // Where a layer attaches or is used up, the relief bends within the quantiles' intervals.
  for (const double end :
       {gross_quantile_.ci_low - kept_quantile_.ci_low, gross_quantile_.ci_high - kept_quantile_.ci_high})
    relief = {gap(), std::max(relief.std_error, std::abs(end - gap()) / z_95), std::min(relief.ci_low, end),
              std::max(relief.ci_high, end)};
  return relief.at_least(0).at_most(ceded_.limit);
}

Estimate ReliefTally::tail_value_at_risk(std::span<const double> sums) const {
  if (ceded_.moment_limit <= 1) return {.value = infinity};
  const auto own = read_record<ReliefSums>(sums);
  // With nothing beyond either quantile, all the doubt is in the quantiles.
  if (own.gross + own.kept == 0) return value_at_risk(sums);
  const Estimate excess = own.excess.mean(years_, 0, design_effect_);
  const auto place = [&](double mean_excess) { return gap() + mean_excess / (1 - level_); };
  Estimate relief{place(excess.value), excess.std_error / (1 - level_), place(excess.ci_low),
                  place(excess.ci_high)};
  if (ceded_.moment_limit <= 2) return {.value = relief.value};
  for (const double ceded : {ceded_.rare, 0.0}) {
    const double step = (ceded - relief.value) * design_effect_ / (years_ * (1 - level_));
    allow_for_rare_values(relief, step);
  }
  return relief.at_least(0).at_most(ceded_.limit);
}

}  // namespace cramer
