// The part of RuinPlanner that says which estimators apply, and what they cost.
#include <fmt/format.h>

#include <algorithm>

#include "analytic/ruin/ladder_tilt.hpp"
#include "studies/ruin/planner.hpp"

namespace cramer {

Obstacle too_many_claims(double claims, std::string remedy) {
  return {fmt::format("a path would have about {:.3g} claims, and the limit is {:g}", claims,
                      max_claims_per_path),
          std::move(remedy)};
}

std::string label(const RuinCell& cell) {
  const std::string text = fmt::format("u = {:.9g}, t = {:.9g}", cell.initial_surplus, cell.horizon);
  return std::isinf(cell.cover.retention) ? text : fmt::format("{}, M = {:.9g}", text, cell.cover.retention);
}

RuinPlanner::RuinPlanner(ClaimProcess process, std::vector<RuinCell> cells, Simulation simulation)
    : process_(std::move(process)), cells_(std::move(cells)), simulation_(std::move(simulation)) {
  for (const RuinMethod method : {RuinMethod::crude, RuinMethod::tilted, RuinMethod::conditional}) {
    if (simulation_.method == name_of(method)) requested_ = method;
  }
  for (const RuinCell& cell : cells_)
    theories_.try_emplace({cell.cover.retention, cell.cover.net_premium}, process_, cell.cover);
}

const LundbergTheory& RuinPlanner::theory(const RuinCell& cell) const {
  return theories_.at({cell.cover.retention, cell.cover.net_premium});
}

/// Within a finite horizon crude paths are still run, for the time of a certain ruin.
std::optional<double> RuinPlanner::known_outcome(const RuinCell& cell) const {
  const std::optional<double> outcome = certain_outcome(process_, cell);
  const bool crude = requested_ == RuinMethod::crude || (!requested_ && outcome == 1);
  return crude && std::isfinite(cell.horizon) ? std::nullopt : outcome;
}

/// Under mixing no tilt in real time brings every path to ruin, but every ladder path ends.
std::optional<Tilt> RuinPlanner::tilt(const RuinCell& cell) const {
  if (std::isinf(cell.horizon) && process_.has_mixing()) return ladder_tilt(process_, cell, infinity);
  return theory(cell).tilt(cell.initial_surplus, cell.horizon);
}

double RuinPlanner::expected_claims(const RuinCell& cell, RuinMethod method) const {
  if (std::isfinite(cell.horizon)) return process_.expected_claims(cell.horizon);
  if (method == RuinMethod::tilted) return tilt(cell).value_or(Tilt()).expected_claims;
  // Ladder heights. Under mixing their number has no finite mean, but it grows only with the log of the
  // paths.
  const double ratio = process_.layer_rate(0, cell.cover.retention) / cell.cover.net_premium;
  const double heights = process_.has_mixing() ? 1 / std::max(1 - ratio, 1e-3) : 1 / (1 - ratio);
  if (method == RuinMethod::conditional) return 2 * heights;
  double mean_claim = infinity;
  for (const EventSource& source : process_.sources)
    mean_claim = std::min(mean_claim, limited_mean(source.claims.front(), cell.cover.retention));
  return mean_claim > 0 ? std::min(heights, 1 + 2 * cell.initial_surplus / mean_claim) : heights;
}

std::optional<Obstacle> RuinPlanner::tilting_obstacle(const RuinCell& cell) const {
  if (process_.retained_extent(cell.cover.retention).mgf_limit == 0) {
    return Obstacle{
        "the claims are heavy-tailed and uncapped, so they have no moment generating function to tilt by",
        "Use method = \"auto\", or give a retention."};
  }
  if (process_.has_renewal() && !process_.is_sparre_andersen()) {
    return Obstacle{"a renewal line can be tilted only when it is the only line",
                    "Use method = \"crude\" with a finite horizon."};
  }
  if (process_.has_renewal() && cell.cover.net_premium < 0) {
    return Obstacle{"renewal arrivals cannot be tilted when the net premium is negative",
                    "Use method = \"auto\"."};
  }
  if (std::isfinite(cell.horizon)) return std::nullopt;
  if (process_.has_mixing() && process_.has_shock()) {
    return Obstacle{"with a mixed intensity and a common shock no tilt brings every path to ruin",
                    "Use a finite horizon."};
  }
  if (!tilt(cell)) {
    return Obstacle{"the adjustment coefficient is too close to the end of the moment generating function",
                    "Use method = \"auto\", or a finite horizon."};
  }
  return std::nullopt;
}

std::optional<Obstacle> RuinPlanner::obstacle(const RuinCell& cell, RuinMethod method) const {
  if (process_.has_yearly_counts() && (method != RuinMethod::crude || std::isinf(cell.horizon)))
    return Obstacle{"a line has yearly counts, which only crude paths to a finite horizon can follow",
                    "Use method = \"auto\" with a finite horizon."};
  if (method == RuinMethod::tilted) {
    if (auto found = tilting_obstacle(cell)) return found;
  } else if (method == RuinMethod::conditional || std::isinf(cell.horizon)) {
    const std::string_view basis =
        std::isinf(cell.horizon) ? "the Pollaczek-Khinchine sum" : "integrating out the largest claim";
    const std::string remedy =
        std::isinf(cell.horizon)
            ? "Use a finite horizon, or method = \"auto\" with light-tailed or capped claims."
            : "Use method = \"auto\".";
    if (process_.has_renewal())
      return Obstacle{fmt::format("{} needs Poisson arrivals, not renewal ones", basis), remedy};
    if (process_.has_shock())
      return Obstacle{fmt::format("{} needs claims that come one at a time, not in common shocks", basis),
                      remedy};
  }
  if (const double claims = expected_claims(cell, method); claims > max_claims_per_path) {
    return too_many_claims(claims, std::isinf(cell.horizon)
                                       ? "Use a finite horizon, or a larger safety loading."
                                       : "Shorten the horizon or lower the frequency.");
  }
  return std::nullopt;
}

bool RuinPlanner::feasible(const RuinCell& cell) const {
  if (known_outcome(cell) || !obstacle(cell, requested_.value_or(RuinMethod::crude))) return true;
  return !requested_ && !obstacle(cell, RuinMethod::tilted);
}

bool RuinPlanner::feasible() const {
  return std::ranges::all_of(cells_, [&](const RuinCell& cell) { return feasible(cell); });
}

void RuinPlanner::validate(const Section& root) const {
  const Section ruin = root.section("ruin");
  for (const RuinCell& cell : cells_) {
    if (feasible(cell)) continue;
    const auto why = [&](RuinMethod method) { return obstacle(cell, method).value_or(Obstacle()); };
    if (std::isfinite(cell.horizon) && obstacle(cell, RuinMethod::crude)) {
      ruin.fail("horizon", fmt::format("at {}, {}.", label(cell), why(RuinMethod::crude).cause),
                why(RuinMethod::crude).remedy);
    }
    if (requested_) {
      root.section("simulation")
          .fail("method",
                fmt::format("method \"{}\" cannot be used at {}: {}.", simulation_.method, label(cell),
                            why(*requested_).cause),
                why(*requested_).remedy);
    }
    std::string causes = why(RuinMethod::crude).cause;
    if (const std::string other = why(RuinMethod::tilted).cause; other != causes) causes += "; and " + other;
    ruin.fail("horizon", fmt::format("no method reaches an infinite horizon at {}: {}.", label(cell), causes),
              "Give a finite horizon.");
  }
}

}  // namespace cramer
