#include "studies/sequential/cohorts.hpp"

#include <algorithm>
#include <numeric>

#include "execution/parallel.hpp"
#include "kernels/sampling/periods.hpp"
#include "model/sampling/samplers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

double decided(const Tally& tally, Decision decision) {
  double sum = 0;
  for (auto i = static_cast<std::size_t>(decision); i < tally.sums.size(); i += 2) sum += tally.sums[i];
  return sum;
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
              1 + 2 * rule_.max_periods,
              [&](const Block& block) { simulate(block, frequency, counts); },
              {}};
  if (spec_.effort.relative_error > 0)
    batch.target = [&](const Tally& tally) { return growth_needed(tally); };
  return scheduler.run(batch);
}

double Cohorts::growth_needed(const Tally& tally) const {
  return proportion(std::max(decided(tally, Decision::full), decided(tally, Decision::partial)),
                    static_cast<double>(tally.paths))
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
      for (std::size_t p = 0; p < powers; ++p) cohort.totals.at(p) += drawn[p * live.size() + i];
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
    sums[0] += 1;
  }
  if (cohort.decided) return;
  const Decision decision =
      boundaries_[period - 1].decide(estimated_ ? centre_ + (statistic - centre_) / variance : statistic);
  cohort.decided = decision != Decision::open;
  if (cohort.decided) sums[2 * (period - 1) + static_cast<std::size_t>(decision)] += 1;
}

CohortSummary::CohortSummary(const Tally& tally) {
  const auto n = static_cast<double>(tally.paths);
  const double open = n - decided(tally, Decision::full) - decided(tally, Decision::partial);
  full = proportion(decided(tally, Decision::full), n);
  partial = proportion(decided(tally, Decision::partial), n);
  undecided = proportion(open, n);
  repeated = proportion(tally.sums[0], n);
  std::array<double, 3> sums{};
  for (std::size_t period = 1; 2 * period < tally.sums.size(); ++period) {
    double term = tally.sums[2 * period - 1] + tally.sums[2 * period] +
                  (2 * period + 1 == tally.sums.size() ? open : 0);
    for (double& sum : sums) sum += term *= static_cast<double>(period);
  }
  periods = skewed_mean(0, sums, n);
}

}  // namespace cramer
