#include "simulate/courses/course_ruin.hpp"

#include <algorithm>
#include <numeric>

#include "simulate/courses/course_block.hpp"
#include "simulate/ruin/ruin_grid.hpp"

namespace cramer {
namespace {

/// This much is shared evenly among the leans, so that no way to ruin that the pilot missed is left out.
constexpr double even_share = 0.3;

/// The ruin after a cut is known to first order, and a quarter of it is counted as a standard error.
void add_late_ruin(RuinEstimate& estimate, double late) {
  if (late == 0) return;
  Estimate& p = estimate.probability;
  const double value = p.value + late * (1 - p.value);
  p = (p.std_error > 0 ? Estimate::normal(value, std::hypot(p.std_error, late / 4)) : p.moved_to(value))
          .at_least(0)
          .at_most(1);
  estimate.time = {};
}

}  // namespace

RuinTarget each_within(double relative_error) {
  if (relative_error == 0) return {};
  return [relative_error](std::span<const RuinEstimate> estimates) {
    double growth = 0;
    for (const RuinEstimate& estimate : estimates)
      growth = std::max(growth, estimate.growth_to(relative_error));
    return growth;
  };
}

std::vector<RuinEstimate> course_ruin(Scheduler& scheduler, const CourseLaw& law,
                                      std::span<const RuinCell> cells, double log_scale, const Effort& effort,
                                      const RuinTarget& target) {
  const RuinGrid grid(cells, true);
  const double horizon = std::ranges::max(cells, {}, &RuinCell::horizon).horizon;
  const kernels::RuinWatch watch{grid.levels, law.leaning().safe_surplus};
  Batch batch = law.batch(effort, horizon, grid.sums(), [&](const Block& block) {
    CourseBlock::for_each(block.simd, law, block.range, horizon, [&](CourseBlock& part) {
      const auto tally = [&](const kernels::Record& record) {
        const double weight = part.weigh(record, log_scale);
        for (std::size_t level = record.first_level; level < record.end_level; ++level)
          add_record(block.sums.subspan(grid.offset(0, level, record.time)),
                     RuinSums::of(weight, record.time, record.deficit(grid.levels[level])));
      };
      block.sums.back() +=
          static_cast<double>(kernels::find_records(block.simd, part.courses(), watch, tally));
    });
  });

  const auto estimates = [&](const Tally& tally) {
    std::vector<RuinEstimate> found = law.is_weighted()
                                          ? grid.estimates(tally, RuinMethod::tilted, std::exp(log_scale))
                                          : grid.estimates(tally, RuinMethod::crude, 1);
    for (std::size_t i = 0; i < found.size(); ++i)
      add_late_ruin(found[i], ruin_after_cut(law.sketch(), law.leaning(), cells[i].initial_surplus));
    return found;
  };
  if (target) batch.target = [&](const Tally& tally) { return target(estimates(tally)); };
  return estimates(scheduler.run(batch));
}

// One step of the EM algorithm for the mixture that is closest to the law of the ruined courses.
void fit_shares(Scheduler& scheduler, CourseLaw& law, std::span<const Aim> aims, double horizon,
                const Effort& pilot) {
  if (!law.is_weighted() || std::isfinite(law.leaning().cut_at)) return;
  const std::size_t leans = law.leaning().leans.size();
  std::vector<double> levels;
  for (const Aim& aim : aims) levels.push_back(ruin_level(aim.level));
  std::ranges::sort(levels);
  const kernels::RuinWatch watch{levels, law.leaning().safe_surplus};
  const Tally tally = scheduler.run(law.batch(pilot, horizon, levels.size() * leans, [&](const Block& block) {
    CourseBlock::for_each(block.simd, law, block.range, horizon, [&](CourseBlock& part) {
      kernels::find_records(block.simd, part.courses(), watch, [&](const kernels::Record& record) {
        const double weight = part.weigh(record, aims.back().log_probability);
        for (std::size_t i = record.first_level * leans; i < record.end_level * leans; ++i)
          block.sums[i] += weight * part.parts()[i % leans];
      });
    });
  }));

  std::vector<double> shares(leans, even_share / static_cast<double>(leans));
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const std::span<const double> parts = std::span(tally.sums).subspan(level * leans, leans);
    const double total = std::accumulate(parts.begin(), parts.end(), 0.0);
    for (std::size_t j = 0; j < leans; ++j)
      shares[j] += (1 - even_share) / static_cast<double>(levels.size()) *
                   (std::isnormal(total) ? parts[j] / total : 1 / static_cast<double>(leans));
  }
  law.set_shares(shares);
}

}  // namespace cramer
