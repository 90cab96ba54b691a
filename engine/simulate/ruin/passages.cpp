#include "simulate/ruin/passages.hpp"

#include <algorithm>
#include <array>

namespace cramer {
namespace {

using kernels::Passage;

/// The distinct covers, levels and horizons of some cells. A passage is tallied once, under the first horizon
/// that it precedes; a cell then adds up the horizons up to its own.
class Grid {
 public:
  /// Renewal waits can add up to the horizon itself, and rounding must not push that claim beyond it.
  Grid(std::span<const RuinCell> cells, bool renewal) {
    for (const RuinCell& cell : cells) {
      if (cover_index(cell.cover) == covers.size()) covers.push_back(cell.cover);
      levels.push_back(ruin_level(cell.initial_surplus));
      horizons.push_back(cell.horizon * (renewal ? 1 + 5e-13 : 1));
    }
    for (std::vector<double>* values : {&levels, &horizons}) {
      std::ranges::sort(*values);
      values->erase(std::ranges::unique(*values).begin(), values->end());
    }
    for (const RuinCell& cell : cells) {
      cell_offsets_.push_back(
          offset(cover_index(cell.cover), position(levels, ruin_level(cell.initial_surplus)), cell.horizon));
    }
  }

  /// One more sum follows the cells': the number of claims drawn.
  [[nodiscard]] std::size_t sums() const {
    return covers.size() * levels.size() * horizons.size() * sums_in<RuinSums> + 1;
  }

  [[nodiscard]] std::size_t offset(std::size_t cover, std::size_t level, double time) const {
    return ((cover * levels.size() + level) * horizons.size() + position(horizons, time)) * sums_in<RuinSums>;
  }

  [[nodiscard]] std::vector<RuinEstimate> estimates(Tally tally, RuinMethod method, double scale) const {
    const std::size_t row = horizons.size() * sums_in<RuinSums>;
    for (std::size_t i = 0; i + 1 < tally.sums.size(); ++i) {
      if (i % row >= sums_in<RuinSums>) tally.sums[i] += tally.sums[i - sums_in<RuinSums>];
    }
    std::vector<RuinEstimate> result;
    for (const std::size_t at : cell_offsets_) {
      result.push_back(
          read_record<RuinSums>(std::span(tally.sums).subspan(at)).estimate(method, tally.paths, scale));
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

/// One pass of the kernel over a block, for consecutive covers of the grid from `first_cover` on.
void run_pass(const Block& block, const Grid& grid, const PathLaw& law, std::span<const Cover> covers,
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

std::vector<RuinEstimate> run_grid(Scheduler& scheduler, const Grid& grid,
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
  const Grid grid(cells, process.has_renewal());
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
  const Grid grid(cells, false);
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
  run_pass(block, Grid({&cell_, 1}, law_.sources.front().waits.has_value()), law_, {&cell_.cover, 1}, 0,
           log_scale_);
}

RuinEstimate tilted_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                         const Tilt& tilt, const Effort& effort, double work_per_path) {
  const bool ladder = std::isinf(cell.horizon) && process.has_mixing();
  const TiltedPaths paths(process, cell, tilt, ladder);
  RuinEstimate estimate =
      run_grid(
          scheduler, Grid({&cell, 1}, false), [&](const Block& block) { paths.simulate(block); }, effort,
          work_per_path, RuinMethod::tilted, std::exp(tilt.log_scale))
          .front();
  if (ladder) estimate.time = estimate.deficit = {};
  return estimate;
}

}  // namespace cramer
