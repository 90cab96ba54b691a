#include "simulate/views/relief_tally.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

struct ReliefSums {
  QuantilePair::Counts beyond;
  SkewedSums excess;  ///< The gross loss's over its quantile, less that of what is kept.
};

}  // namespace

std::size_t ReliefTally::sums() { return sums_in<ReliefSums>; }

ReliefTally::ReliefTally(double level, const ViewSample& gross, const SampleTail& kept, Ceded ceded)
    : level_(level), years_(gross.moments.years), ceded_(ceded), quantiles_(level, gross.annual, kept) {}

void ReliefTally::add_tail_year(double gross, double kept, double ceded, std::span<double> sums) const {
  const QuantilePair::Counts beyond = quantiles_.count(gross, kept);
  // Two huge losses would cancel.
  const double excess = beyond.both > 0 ? ceded - quantiles_.gap()
                                        : QuantilePair::excess(gross, quantiles_.first()) -
                                              QuantilePair::excess(kept, quantiles_.second());
  add_record(sums, ReliefSums{beyond, SkewedSums::of(excess)});
}

Estimate ReliefTally::value_at_risk(std::span<const double> sums) const {
  return quantiles_.difference(read_record<ReliefSums>(sums).beyond).at_least(0).at_most(ceded_.limit);
}

Estimate ReliefTally::tail_value_at_risk(std::span<const double> sums) const {
  if (ceded_.moment_limit <= 1) return {.value = infinity};
  const auto own = read_record<ReliefSums>(sums);
  // With nothing beyond either quantile, all the doubt is in the quantiles.
  if (own.beyond.first + own.beyond.second == 0) return value_at_risk(sums);
  const Estimate excess = own.excess.mean(years_, 0, quantiles_.design_effect());
  const auto place = [&](double mean_excess) { return quantiles_.gap() + mean_excess / (1 - level_); };
  Estimate relief{place(excess.value), excess.std_error / (1 - level_), place(excess.ci_low),
                  place(excess.ci_high)};
  if (ceded_.moment_limit <= 2) return {.value = relief.value};
  for (const double ceded : {ceded_.rare, 0.0}) {
    const double step = (ceded - relief.value) * quantiles_.design_effect() / (years_ * (1 - level_));
    allow_for_rare_values(relief, step);
  }
  return relief.at_least(0).at_most(ceded_.limit);
}

}  // namespace cramer
