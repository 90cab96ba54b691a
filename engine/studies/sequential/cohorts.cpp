#include "studies/sequential/cohorts.hpp"

#include <algorithm>
#include <numeric>

#include "execution/parallel.hpp"
#include "kernels/sampling/periods.hpp"
#include "model/sampling/samplers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

PeriodSums all_periods(const Tally& tally) {
  PeriodSums total;
  for (std::size_t i = 0; i < tally.sums.size() / sums_in<PeriodSums>; ++i)
    accumulate(total, read_record<PeriodSums>(tally.sums, i));
  return total;
}

}  // namespace

Cohorts::Cohorts(const CohortSpec& spec)
    : spec_(spec),
      rule_(spec.rule),
      claims_(make_sampler(spec.claim)),
      estimated_(rule_.kind == SequentialRule::Variance::estimated),
      true_variance_(statistic_variance(raw_moments(spec.claim))),
      null_eta_(rule_.design.null_eta()),
      z_alpha_(-normal_quantile(rule_.design.alpha)),
      boundaries_(rule_.max_periods) {
  // Wald's boundaries are linear in the variance, so those for a variance of 1 serve every estimate.
  for_each_index(boundaries_.size(), [&](std::size_t i) {
    const auto periods = static_cast<double>(i + 1);
    boundaries_[i] = estimated_ ? wald_boundaries(rule_.design, 1, periods) : rule_.boundaries({}, periods);
  });
  centre_ = wald_boundaries(rule_.design, 0, 1).upper;
}

Tally Cohorts::run(double frequency, Scheduler& scheduler) const {
  const kernels::Sampler counts = make_count_sampler(Poisson{frequency});
  Batch batch{spec_.effort.key,
              spec_.effort.paths,
              frequency + 30,
              sums_in<PeriodSums> * rule_.max_periods,
              [&](const Block& block) { simulate(block, frequency, counts); },
              {}};
  if (spec_.effort.relative_error > 0)
    batch.target = [&](const Tally& tally) { return growth_needed(tally); };
  return scheduler.run(batch);
}

double Cohorts::growth_needed(const Tally& tally) const {
  const PeriodSums total = all_periods(tally);
  return proportion(std::max(total.full, total.partial), static_cast<double>(tally.paths))
      .growth_to(spec_.effort.relative_error);
}

void Cohorts::simulate(const Block& block, double frequency, const kernels::Sampler& counts) const {
  std::vector<Cohort> cohorts(block.range.count);
  std::vector<std::uint64_t> live(block.range.count);
  std::iota(live.begin(), live.end(), 0);
  const std::size_t powers = estimated_ ? 4 : 2;
  std::vector<double> drawn;
  StopMeter stop;
  for (std::uint64_t period = 1; period <= rule_.max_periods && !live.empty(); ++period) {
    stop.spend(static_cast<std::uint64_t>(frequency + 30) * live.size());
    drawn.resize(powers * live.size());
    kernels::total_claims(block.simd, block.range.key.for_purpose(period), block.range.first, live, counts,
                          claims_, drawn);
    for (std::size_t i = 0; i < live.size(); ++i) {
      Cohort& cohort = cohorts[live[i]];
      const auto total = [&](std::size_t power) {
        return power <= powers ? drawn[(power - 1) * live.size() + i] : 0;
      };
      accumulate(cohort.totals, {total(1), total(2), total(3), total(4)});
      judge(cohort, period, block.sums);
    }
    std::erase_if(live, [&](std::uint64_t path) {
      return cohorts[path].decided && (cohorts[path].granted || period >= spec_.repeat_periods);
    });
  }
}

void Cohorts::judge(Cohort& cohort, std::uint64_t period, std::span<double> sums) const {
  const auto n = static_cast<double>(period);
  const double statistic = credibility_statistic(cohort.totals, n);
  const double variance = estimated_ ? statistic_variance(cohort.totals) : true_variance_;
  if (!cohort.granted && period <= spec_.repeat_periods &&
      statistic >= null_eta_ + z_alpha_ * std::sqrt(variance / n)) {
    cohort.granted = true;
    add_record(sums, PeriodSums{.granted = 1}, period - 1);
  }
  if (cohort.decided) return;
  const Decision decision =
      boundaries_[period - 1].decide(estimated_ ? centre_ + (statistic - centre_) / variance : statistic);
  cohort.decided = decision != Decision::open;
  if (cohort.decided)
    add_record(sums, decision == Decision::full ? PeriodSums{.full = 1} : PeriodSums{.partial = 1},
               period - 1);
}

CohortSummary::CohortSummary(const Tally& tally) {
  const auto n = static_cast<double>(tally.paths);
  const PeriodSums total = all_periods(tally);
  const double open = n - total.full - total.partial;
  full = proportion(total.full, n);
  partial = proportion(total.partial, n);
  undecided = proportion(open, n);
  repeated = proportion(total.granted, n);
  const std::size_t last = tally.sums.size() / sums_in<PeriodSums>;
  SkewedSums stopping_time;
  for (std::size_t period = 1; period <= last; ++period) {
    const auto own = read_record<PeriodSums>(tally.sums, period - 1);
    accumulate(stopping_time, SkewedSums::of(static_cast<double>(period)),
               own.full + own.partial + (period == last ? open : 0));
  }
  periods = stopping_time.mean(n);
}

}  // namespace cramer
