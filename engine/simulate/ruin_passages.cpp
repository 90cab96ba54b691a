#include "simulate/ruin_passages.hpp"

#include <algorithm>
#include <numeric>

#include "simulate/path_law.hpp"

namespace cramer {
namespace {

using kernels::Passage;

/// The distinct covers, levels and horizons of some cells. A passage is tallied once, under the first horizon
/// that it precedes; a cell then adds up the horizons up to its own.
class Grid {
 public:
  explicit Grid(std::span<const RuinCell> cells) {
    for (const RuinCell& cell : cells) {
      if (cover_index(cell.cover) == covers.size()) covers.push_back(cell.cover);
      levels.push_back(ruin_level(cell.initial_surplus));
      horizons.push_back(cell.horizon);
    }
    for (std::vector<double>* values : {&levels, &horizons}) {
      std::ranges::sort(*values);
      values->erase(std::unique(values->begin(), values->end()), values->end());
    }
    for (const RuinCell& cell : cells) {
      cell_offsets_.push_back(
          offset(cover_index(cell.cover), position(levels, ruin_level(cell.initial_surplus)), cell.horizon));
    }
  }

  /// One more sum follows the cells': the number of claims drawn.
  [[nodiscard]] std::size_t sums() const {
    return covers.size() * levels.size() * horizons.size() * RuinSums::size + 1;
  }

  [[nodiscard]] std::size_t offset(std::size_t cover, std::size_t level, double time) const {
    return ((cover * levels.size() + level) * horizons.size() + position(horizons, time)) * RuinSums::size;
  }

  [[nodiscard]] std::vector<RuinEstimate> estimates(Tally tally, RuinMethod method, double scale) const {
    const std::size_t row = horizons.size() * RuinSums::size;
    for (std::size_t i = 0; i + 1 < tally.sums.size(); ++i) {
      if (i % row >= RuinSums::size) tally.sums[i] += tally.sums[i - RuinSums::size];
    }
    std::vector<RuinEstimate> result;
    for (const std::size_t at : cell_offsets_) {
      result.push_back(RuinSums::estimate(std::span(tally.sums).subspan(at), method, tally.paths, scale));
      result.back().claims_per_path = tally.sums.back() / static_cast<double>(tally.paths);
    }
    return result;
  }

  std::vector<Cover> covers;
  std::vector<double> levels;
  std::vector<double> horizons;

 private:
  /// Without branches: the times of ruin are as good as random.
  static std::size_t position(const std::vector<double>& sorted, double value) {
    std::size_t first = 0;
    for (std::size_t length = sorted.size(); length > 1; length -= length / 2) {
      first += sorted[first + length / 2 - 1] < value ? length / 2 : 0;
    }
    return first;
  }

  [[nodiscard]] std::size_t cover_index(Cover cover) const {
    const auto same = [&](Cover other) {
      return other.retention == cover.retention && other.net_premium == cover.net_premium;
    };
    return static_cast<std::size_t>(std::ranges::find_if(covers, same) - covers.begin());
  }

  std::vector<std::size_t> cell_offsets_;
};

/// One pass of the kernel over a block, for consecutive covers of the grid.
struct Pass {
  PathLaw law;
  std::vector<Cover> covers;
  std::size_t first_cover = 0;
};

void run_pass(const Block& block, const Grid& grid, const Pass& pass, double log_scale) {
  const PathBlock paths(block.simd, pass.law, block.range, grid.horizons.back());
  const auto tally = [&](std::span<const Passage> passages) {
    for (const Passage& passage : passages) {
      const double weight =
          pass.law.weighted
              ? std::exp(passage.log_weight + paths.log_weight(passage.path, passage.time) - log_scale)
              : 1;
      RuinSums::add(
          block.sums.subspan(grid.offset(pass.first_cover + passage.cover, passage.level, passage.time)),
          weight, passage.time, passage.deficit);
    }
  };
  block.sums.back() +=
      static_cast<double>(kernels::find_passages(block.simd, paths.paths(), pass.covers, grid.levels, tally));
  if (pass.law.ladder_stages == 0) return;
  for (std::size_t path = 0; path < block.range.count; ++path) {
    if (!paths.doomed(path)) continue;
    for (std::size_t level = 0; level < grid.levels.size(); ++level)
      RuinSums::add(block.sums.subspan(grid.offset(0, level, 0)), 1, 0, 0);
  }
}

std::vector<RuinEstimate> run_passes(Scheduler& scheduler, const Grid& grid, const std::vector<Pass>& passes,
                                     const Effort& effort, double work_per_path, double log_scale = 0) {
  const RuinMethod method = passes.front().law.weighted ? RuinMethod::tilted : RuinMethod::crude;
  const auto estimates = [&](const Tally& tally) {
    return grid.estimates(tally, method, std::exp(log_scale));
  };
  Batch batch{effort.key, effort.paths, work_per_path, grid.sums(), {}, {}};
  batch.simulate = [&](const Block& block) {
    for (const Pass& pass : passes) run_pass(block, grid, pass, log_scale);
  };
  if (effort.relative_error > 0) {
    batch.enough = [&](const Tally& tally) {
      return std::ranges::all_of(
          estimates(tally), [&](const RuinEstimate& cell) { return cell.within(effort.relative_error); });
    };
  }
  return estimates(scheduler.run(batch));
}

}  // namespace

std::vector<RuinEstimate> crude_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                     std::span<const RuinCell> cells, const Effort& effort,
                                     double work_per_path) {
  const Grid grid(cells);
  std::vector<Pass> passes;
  if (process.has_shock()) {
    // The claims of a shock are capped before they are added, so each cover draws the same paths again.
    for (const Cover cover : grid.covers) {
      passes.push_back({plain_law(process, cover.retention), {{infinity, cover.net_premium}}, passes.size()});
    }
  } else {
    passes.push_back({plain_law(process, infinity), grid.covers});
  }
  return run_passes(scheduler, grid, passes, effort, work_per_path);
}

std::vector<RuinEstimate> crude_ultimate_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                              std::span<const RuinCell> cells, const Effort& effort,
                                              double work_per_path) {
  std::vector<RuinEstimate> estimates =
      run_passes(scheduler, Grid(cells), {{ladder_law(process, cells.front().cover, 1), {{infinity, 0}}}},
                 effort, work_per_path);
  // The last ladder height overshoots by the deficit, but the clock of a ladder path is not real time.
  for (RuinEstimate& estimate : estimates) {
    estimate.time = {};
    if (process.has_mixing()) estimate.deficit = {};
  }
  return estimates;
}

RuinEstimate tilted_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                         const Tilt& tilt, const Effort& effort, double work_per_path) {
  const Pass pass{tilted_law(process, cell.cover.retention, tilt), {{infinity, cell.cover.net_premium}}};
  return run_passes(scheduler, Grid({&cell, 1}), {pass}, effort, work_per_path, tilt.log_scale).front();
}

}  // namespace cramer
