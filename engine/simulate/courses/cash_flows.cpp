#include "simulate/courses/cash_flows.hpp"

#include <algorithm>

#include "simulate/courses/course_block.hpp"

namespace cramer {
namespace {

struct FlowSums {
  SkewedSums amounts;
  double paying = 0;

  static FlowSums of(double amount) { return {SkewedSums::of(amount), amount > 0 ? 1.0 : 0.0}; }

  [[nodiscard]] CashFlow flow(double paths) const {
    if (paying == 0) return {{0, 0, 0, not_a_number}, 0};
    Estimate mean = amounts.mean(paths);
    allow_for_rare_values(mean, amounts.squares / amounts.values / paths);
    return {mean.at_least(0), paying};
  }
};

struct CashSums {
  FlowSums dividends;
  FlowSums injections;
  double running = 0;
};

}  // namespace

std::vector<CashFlows> cash_flows(Scheduler& scheduler, const CourseLaw& law, double initial_surplus,
                                  std::span<const double> horizons, const Effort& effort) {
  Batch batch =
      law.batch(effort, horizons.back(), horizons.size() * sums_in<CashSums>, [&](const Block& block) {
        const CourseBlock courses(block.simd, law, 0, block.range, horizons.back());
        kernels::follow_cash(
            block.simd, courses.courses(), initial_surplus, horizons, [&](const kernels::Standing& standing) {
              add_record(block.sums,
                         CashSums{FlowSums::of(standing.dividends), FlowSums::of(standing.injections),
                                  standing.ended ? 0.0 : 1.0},
                         standing.mark);
            });
      });
  const auto flows = [&](const Tally& tally) {
    const auto paths = static_cast<double>(tally.paths);
    std::vector<CashFlows> found;
    for (std::size_t k = 0; k < horizons.size(); ++k) {
      const auto sums = read_record<CashSums>(tally.sums, k);
      found.push_back({tally.paths, sums.dividends.flow(paths), sums.injections.flow(paths), sums.running});
    }
    return found;
  };
  const SurplusRules& rules = law.sketch().cedant().rules;
  const auto target = [&](const Tally& tally) {
    double growth = 0;
    for (const CashFlows& at : flows(tally)) {
      if (rules.has_barrier()) growth = std::max(growth, at.dividends.value.growth_to(effort.relative_error));
      if (rules.injections) growth = std::max(growth, at.injections.value.growth_to(effort.relative_error));
    }
    return growth;
  };
  if (effort.relative_error > 0) batch.target = target;
  return flows(scheduler.run(batch));
}

std::vector<std::vector<double>> surplus_samples(const kernels::Simd& simd, const CourseLaw& law,
                                                 double initial_surplus, std::span<const double> times,
                                                 PathRange paths) {
  std::vector samples(times.size(), std::vector<double>(paths.count));
  const CourseBlock courses(simd, law, 0, paths, times.back());
  kernels::follow_cash(
      simd, courses.courses(), initial_surplus, times,
      [&](const kernels::Standing& standing) { samples[standing.mark][standing.path] = standing.surplus; });
  return samples;
}

}  // namespace cramer
