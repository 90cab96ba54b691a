#include "studies/ruin/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <tuple>

#include "analytic/ruin/ladder_tilt.hpp"
#include "execution/parallel.hpp"
#include "simulate/ruin/conditional.hpp"
#include "simulate/ruin/passages.hpp"
#include "simulate/ruin/path_law.hpp"

namespace cramer {
namespace {

/// The time of a path, in units of one crude claim. Only the choice of method and the progress bar use it.
struct PathCost {
  double fixed;  ///< Opening streams, and for weighted paths an exponential and the sums.
  double per_claim;
};

constexpr PathCost crude_cost{20, 1};
constexpr PathCost tilted_cost{80, 2.5};      // A table look-up and a weight for each claim.
constexpr PathCost conditional_cost{250, 5};  // Two sets of paths, and survival functions for each.

/// Crude paths draw their claims once for all covers.
constexpr double cost_of_another_cover = 0.25;

/// A pilot takes an eighth of the paths, but enough to show a variance and no more than a choice needs.
constexpr std::uint64_t paths_per_pilot_path = 8;
constexpr std::uint64_t least_pilot = 128;
constexpr std::uint64_t greatest_pilot = 4096;

/// Two pilots that differ by more standard errors than this do not differ by chance.
constexpr double clear_gap = 4;

/// The relative error at which methods are compared if the scenario sets no target.
constexpr double usual_target = 0.01;

/// So many ruins fix a crude pilot's probability to about a quarter, which is enough to rank methods.
constexpr double enough_ruins = 20;

/// Tilting is good enough, and conditioning is not tried, if one path in this many counts in full.
constexpr double most_paths_per_effective_ruin = 20;

double path_cost(RuinMethod method, double claims) {
  PathCost cost = crude_cost;
  if (method != RuinMethod::crude) cost = method == RuinMethod::tilted ? tilted_cost : conditional_cost;
  return cost.fixed + cost.per_claim * claims;
}

double relative_error(const RuinEstimate& pilot) {
  const Estimate& p = pilot.probability;
  return p.value > 0 && pilot.paths > 1 ? p.std_error / p.value + (pilot.few_weights ? 1 : 0) : infinity;
}

/// The relative variance of a weighted path. A pilot that falls clearly short of the `best` one has missed
/// the weights that matter, and is charged for them.
double relative_variance(const RuinEstimate& pilot, const Estimate& best) {
  const Estimate& own = pilot.probability;
  if (own.value <= 0 || pilot.paths < 2) return infinity;
  const double missed = std::max(best.value - own.value - clear_gap * (best.std_error + own.std_error), 0.0);
  return static_cast<double>(pilot.paths) * (square(own.std_error / own.value) + square(missed / best.value));
}

}  // namespace

/// Crude paths serve all finite horizons at once. Crude ladder paths serve one cover.
std::vector<RuinPlanner::Group> RuinPlanner::group(const Assignment& methods, const Tilts& tilts) const {
  std::map<std::tuple<RuinMethod, double, double, double, std::size_t>, Group> groups;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const RuinMethod method = methods[i].value_or(RuinMethod::exact);
    if (method == RuinMethod::exact) continue;
    const RuinCell& cell = cells_[i];
    const bool shared = method == RuinMethod::crude && std::isfinite(cell.horizon);
    const RuinCell key = shared ? RuinCell{} : cell;
    Group& group = groups[{method, key.cover.retention, key.cover.net_premium, key.horizon,
                           method == RuinMethod::crude ? 0 : i}];
    group.method = method;
    group.cells.push_back(i);
    const double claims = method == RuinMethod::tilted ? tilts[i].value_or(Tilt()).expected_claims
                                                       : expected_claims(cell, method);
    group.work_per_path = std::max(group.work_per_path, path_cost(method, claims));
  }
  std::vector<Group> result;
  result.reserve(groups.size());
  for (auto& entry : groups) result.push_back(std::move(entry.second));
  return result;
}

std::vector<RuinEstimate> RuinPlanner::run(Scheduler& scheduler, const Assignment& methods,
                                           const Tilts& tilts, bool pilot) const {
  Effort effort = simulation_.effort;
  if (pilot) {
    effort = {effort.key.for_purpose(static_cast<std::uint64_t>(Purpose::pilot)),
              std::clamp(effort.paths / paths_per_pilot_path, least_pilot, greatest_pilot), 0};
  }
  const std::vector<Group> groups = group(methods, tilts);
  double work = 0;
  for (const Group& group : groups) work += static_cast<double>(effort.paths) * group.work_per_path;
  if (!groups.empty())
    scheduler.expect(
        work, pilot ? fmt::format("pilot of the {} method", name_of(groups.front().method)) : "simulating");

  std::vector<RuinEstimate> estimates(cells_.size());
  const bool whole = scheduler.attempt([&] {
    for (const Group& group : groups) {
      std::vector<RuinCell> cells;
      for (const std::size_t i : group.cells) cells.push_back(cells_[i]);
      std::vector<RuinEstimate> found;
      if (group.method == RuinMethod::tilted) {
        found = {tilted_ruin(scheduler, process_, cells.front(), tilts[group.cells.front()].value_or(Tilt()),
                             effort, group.work_per_path)};
      } else if (group.method == RuinMethod::conditional) {
        found = {conditional_ruin(scheduler, process_, cells.front(), split_claims(process_, cells.front()),
                                  effort, group.work_per_path, !pilot)};
      } else {
        found = (std::isinf(cells.front().horizon) ? crude_ultimate_ruin : crude_ruin)(
            scheduler, process_, cells, effort, group.work_per_path);
      }
      for (std::size_t k = 0; k < found.size(); ++k) estimates[group.cells[k]] = found[k];
    }
  });
  if (!whole && pilot) throw Interrupted();
  return estimates;
}

/// Fills the open entries with the method that needs the fewest operations for a given relative error, as
/// measured by pilot runs on streams of their own (docs/methods.md, "Choosing a method"). Returns the crude
/// pilot.
std::vector<RuinEstimate> RuinPlanner::choose(Scheduler& scheduler, Assignment& methods,
                                              const Tilts& tilts) const {
  const auto pilot = [&](RuinMethod method, const std::function<bool(std::size_t)>& wanted) {
    Assignment trial(cells_.size());
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (!methods[i] && wanted(i) && !obstacle(cells_[i], method)) trial[i] = method;
    }
    return run(scheduler, trial, tilts, true);
  };
  std::vector<RuinEstimate> crude = pilot(RuinMethod::crude, [](std::size_t) { return true; });
  const auto sharing = static_cast<double>(
      std::ranges::count_if(cells_, [](const RuinCell& cell) { return std::isfinite(cell.horizon); }));
  const Effort& effort = simulation_.effort;
  const double target = effort.relative_error > 0 ? effort.relative_error : usual_target;
  // Crude paths are shared by the grid, but that helps only a cell for which the paths allowed are enough.
  const auto crude_work = [&](std::size_t i, double probability) {
    if (crude[i].paths == 0 || !(probability > 0)) return infinity;
    const double variance = (1 - probability) / probability;
    const bool enough = variance <= static_cast<double>(effort.paths) * square(target);
    return variance * path_cost(RuinMethod::crude, crude[i].claims_per_path) /
           (enough && std::isfinite(cells_[i].horizon) ? sharing : 1);
  };
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    // No other method is expected to beat a relative variance of 1 where crude paths see ruin often.
    const bool cheap =
        crude[i].effective_ruins >= enough_ruins && std::isfinite(cells_[i].horizon) &&
        crude_work(i, crude[i].probability.value) <= path_cost(RuinMethod::tilted, crude[i].claims_per_path);
    if (cheap) methods[i] = RuinMethod::crude;
  }

  const std::vector<RuinEstimate> tilted =
      pilot(RuinMethod::tilted, [&](std::size_t i) { return tilts[i].has_value(); });
  // Tilting does badly where ruin comes from a single claim, which is where conditioning does well.
  const std::vector<RuinEstimate> conditional = pilot(RuinMethod::conditional, [&](std::size_t i) {
    return !(most_paths_per_effective_ruin * tilted[i].effective_ruins >
             static_cast<double>(tilted[i].paths));
  });
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (methods[i]) continue;
    const Estimate best =
        std::ranges::min({crude[i], tilted[i], conditional[i]}, {}, relative_error).probability;
    RuinMethod chosen = crude[i].paths > 0 ? RuinMethod::crude : RuinMethod::tilted;
    double least = crude_work(i, best.value);
    for (const RuinEstimate& rival : {tilted[i], conditional[i]}) {
      if (rival.paths == 0) continue;
      const double work = relative_variance(rival, best) * path_cost(rival.method, rival.claims_per_path);
      if (work < least) std::tie(least, chosen) = std::pair(work, rival.method);
    }
    methods[i] = chosen;
  }
  return crude;
}

/// Under a precision target, the crude paths of a grid go on until its rarest cell has met it. So the rarest
/// cells are tilted instead, as many of them as makes the whole quickest.
void RuinPlanner::shorten_crude_paths(Scheduler& scheduler, Assignment& methods, const Tilts& tilts,
                                      const std::vector<RuinEstimate>& crude) const {
  const Effort& effort = simulation_.effort;
  if (effort.relative_error == 0) return;
  const auto paths_for = [&](double variance) {
    return std::min(
        std::max(variance / square(effort.relative_error), static_cast<double>(first_target_test)),
        static_cast<double>(effort.paths));
  };
  const auto crude_paths = [&](std::size_t i) { return paths_for(1 / crude[i].probability.value - 1); };
  std::vector<std::size_t> rarest_first;
  std::set<double> retentions;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (methods[i] != RuinMethod::crude || std::isinf(cells_[i].horizon) || crude[i].paths == 0) continue;
    rarest_first.push_back(i);
    retentions.insert(cells_[i].cover.retention);
  }
  if (rarest_first.size() < 2) return;
  std::ranges::stable_sort(rarest_first, std::greater(), crude_paths);
  const std::size_t rarest = rarest_first.front();
  const double shared_cost = path_cost(RuinMethod::crude, crude[rarest].claims_per_path) *
                             (1 + cost_of_another_cover * static_cast<double>(retentions.size() - 1));

  // Only so many cells are tried as could pay for their pilots and their least runs.
  Assignment trial(cells_.size());
  double least_work = 0;
  for (const std::size_t i : rarest_first) {
    if (!tilts[i]) break;
    least_work += paths_for(0) * path_cost(RuinMethod::tilted, tilts[i].value_or(Tilt()).expected_claims);
    if (2 * least_work > crude_paths(rarest) * shared_cost) break;
    trial[i] = RuinMethod::tilted;
  }
  const std::vector<RuinEstimate> tilted = run(scheduler, trial, tilts, true);

  double tilted_work = 0;
  double least = crude_paths(rarest) * shared_cost;
  std::size_t best = 0;
  for (std::size_t moved = 1; moved <= rarest_first.size(); ++moved) {
    const std::size_t i = rarest_first[moved - 1];
    if (tilted[i].paths == 0 || tilted[i].few_weights) break;
    tilted_work += paths_for(relative_variance(tilted[i], crude[i].probability)) *
                   path_cost(RuinMethod::tilted, tilted[i].claims_per_path);
    const double work =
        tilted_work + (moved < rarest_first.size() ? crude_paths(rarest_first[moved]) * shared_cost : 0);
    if (work < least) std::tie(least, best) = std::pair(work, moved);
  }
  for (const std::size_t i : std::span(rarest_first).first(best)) methods[i] = RuinMethod::tilted;
}

std::vector<RuinEstimate> RuinPlanner::estimate(Scheduler& scheduler) const {
  Assignment methods(cells_.size(), requested_);
  Tilts tilts(cells_.size());
  for_each_index(cells_.size(), [&](std::size_t i) {
    const RuinCell& cell = cells_[i];
    if (known_outcome(cell)) {
      methods[i] = RuinMethod::exact;
    } else if (certain_outcome(process_, cell)) {
      methods[i] = RuinMethod::crude;
    } else if (requested_.value_or(RuinMethod::tilted) == RuinMethod::tilted &&
               !obstacle(cell, RuinMethod::tilted)) {
      tilts[i] = this->tilt(cell);
      const Tilt tilt = tilts[i].value_or(Tilt());
      // Where ruin is typical already the best tilt is none, and that is crude sampling.
      if ((tilt.claims == 0 && tilt.log_scale == 0) || tilt.expected_claims > 10 * max_claims_per_path)
        tilts[i].reset();
      if (!tilts[i] && requested_) methods[i] = RuinMethod::crude;
      if (tilt.log_scale < std::log(least_probability)) methods[i] = RuinMethod::exact;
    }
  });
  if (!requested_) shorten_crude_paths(scheduler, methods, tilts, choose(scheduler, methods, tilts));

  std::vector<RuinEstimate> estimates = run(scheduler, methods, tilts, false);
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (methods[i] != RuinMethod::exact) continue;
    const std::optional<double> outcome = known_outcome(cells_[i]);
    estimates[i].probability = outcome ? Estimate::exact(*outcome) : Estimate{0, 0, 0, least_probability};
  }
  return estimates;
}

}  // namespace cramer
