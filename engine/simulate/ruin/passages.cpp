#include "simulate/ruin/passages.hpp"
#include "simulate/ruin/ruin_grid.hpp"

#include <algorithm>
#include <array>

namespace cramer {
namespace {

using kernels::Passage;

/// One pass of the kernel over a block, for consecutive covers of the grid from `first_cover` on.
void run_pass(const Block& block, const RuinGrid& grid, const PathLaw& law, std::span<const Cover> covers,
              std::size_t first_cover, double log_scale) {
  const PathBlock paths(block.simd, law, block.range, grid.horizons.back());
  const auto add = [&](const Passage& passage) {
    const double weight =
        law.weighted ? std::exp(passage.log_weight + paths.log_weight(passage.path, passage.time) - log_scale)
                     : 1;
    add_record(block.sums.subspan(grid.offset(first_cover + passage.cover, passage.level, passage.time)),
               RuinSums::of(weight, passage.time, passage.deficit));
  };
  const auto tally = [&](std::span<const Passage> passages) { std::ranges::for_each(passages, add); };
  block.sums.back() +=
      static_cast<double>(kernels::find_passages(block.simd, paths.paths(), covers, grid.levels, tally));
  for (std::uint32_t path = 0; law.ladder_stages > 0 && path < block.range.count; ++path) {
    for (std::uint32_t level = 0; paths.ruin_is_certain(path) && level < grid.levels.size(); ++level)
      add({path, 0, level, 0, 0, 0});
  }
}

std::vector<RuinEstimate> run_grid(Scheduler& scheduler, const RuinGrid& grid,
                                   const std::function<void(const Block&)>& simulate, const Effort& effort,
                                   double work_per_path, RuinMethod method = RuinMethod::crude,
                                   double scale = 1) {
  Batch batch{effort.key, effort.paths, work_per_path, grid.sums(), simulate, {}};
  if (effort.relative_error > 0) {
    batch.target = [&](const Tally& tally) {
      double growth = 0;
      for (const RuinEstimate& cell : grid.estimates(tally, method, scale))
        growth = std::max(growth, cell.growth_to(effort.relative_error));
      return growth;
    };
  }
  return grid.estimates(scheduler.run(batch), method, scale);
}

/// Ladder paths have no premium, and their heights are capped already.
constexpr std::array<Cover, 1> ladder_cover{{{infinity, 0}}};

}  // namespace

std::vector<RuinEstimate> crude_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                     std::span<const RuinCell> cells, const Effort& effort,
                                     double work_per_path) {
  const RuinGrid grid(cells, process.has_renewal());
  // The claims of a shock are capped before they are added, so each cover then draws the same paths again.
  std::vector<PathLaw> laws(process.has_shock() ? grid.covers.size() : 1, plain_law(process));
  for (std::size_t j = 0; process.has_shock() && j < laws.size(); ++j)
    laws[j].claim_cap = grid.covers[j].retention;
  const auto simulate = [&](const Block& block) {
    if (!process.has_shock()) return run_pass(block, grid, laws.front(), grid.covers, 0, 0);
    for (std::size_t j = 0; j < laws.size(); ++j)
      run_pass(block, grid, laws[j], std::array{Cover{infinity, grid.covers[j].net_premium}}, j, 0);
  };
  return run_grid(scheduler, grid, simulate, effort, work_per_path);
}

std::vector<RuinEstimate> crude_ultimate_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                              std::span<const RuinCell> cells, const Effort& effort,
                                              double work_per_path) {
  const RuinGrid grid(cells, false);
  const PathLaw law = ladder_law(process, cells.front().cover, 1);
  std::vector<RuinEstimate> estimates = run_grid(
      scheduler, grid, [&](const Block& block) { run_pass(block, grid, law, ladder_cover, 0, 0); }, effort,
      work_per_path);
  // The last ladder height overshoots by the deficit, but the clock of a ladder path is not real time.
  for (RuinEstimate& estimate : estimates) {
    estimate.time = {};
    if (process.has_mixing()) estimate.deficit = {};
  }
  return estimates;
}

TiltedPaths::TiltedPaths(const ClaimProcess& process, const RuinCell& cell, const Tilt& tilt, bool ladder,
                         double ceiling)
    : cell_(cell), law_(tilted_law(process, cell.cover, tilt, ladder, ceiling)), log_scale_(tilt.log_scale) {
  cell_.cover = ladder ? ladder_cover.front() : Cover{infinity, cell.cover.net_premium};
}

void TiltedPaths::simulate(const Block& block) const {
  run_pass(block, RuinGrid({&cell_, 1}, law_.sources.front().waits.has_value()), law_, {&cell_.cover, 1}, 0,
           log_scale_);
}

RuinEstimate tilted_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                         const Tilt& tilt, const Effort& effort, double work_per_path) {
  const bool ladder = std::isinf(cell.horizon) && process.has_mixing();
  const TiltedPaths paths(process, cell, tilt, ladder);
  RuinEstimate estimate =
      run_grid(
          scheduler, RuinGrid({&cell, 1}, false), [&](const Block& block) { paths.simulate(block); }, effort,
          work_per_path, RuinMethod::tilted, std::exp(tilt.log_scale))
          .front();
  if (ladder) estimate.time = estimate.deficit = {};
  return estimate;
}

}  // namespace cramer
