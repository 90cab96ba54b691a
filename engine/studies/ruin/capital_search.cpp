#include "studies/ruin/capital_search.hpp"

#include <algorithm>
#include <cmath>

#include "simulate/courses/ruin_curve.hpp"
#include "studies/ruin/ladder_capital.hpp"

namespace cramer {
namespace {

constexpr std::uint64_t most_rounds = 6;
/// The fine levels of a target reach from this times its probability to that over this.
constexpr double bracket_ratio = 1.25;

/// Where one probability's capital is thought to lie.
struct Target {
  double probability;
  Aim aim;
  double low;
  double high;
};

/// Leans for the rarest target, and for up to two more that lie far enough from the last in standard
/// deviations.
std::vector<Aim> aims_of(std::vector<Target> targets) {
  std::ranges::sort(targets, {}, &Target::probability);
  const auto depth = [](const Aim& aim) { return std::sqrt(-2 * aim.log_probability); };
  const double gap = std::max(1.5, (depth(targets.front().aim) - depth(targets.back().aim)) / 2.5);
  std::vector<Aim> aims;
  for (const Target& target : targets) {
    if (aims.empty() || (depth(aims.back()) - depth(target.aim) > gap && target.probability < 0.05))
      aims.push_back(target.aim);
  }
  std::ranges::reverse(aims);
  return aims;
}

/// 0, a geometric grid over the whole curve, and even steps within each target's bracket.
std::vector<double> levels_of(std::span<const Target> targets, double barrier, int coarse, int fine) {
  const double top = std::min(1.3 * std::ranges::max(targets, {}, &Target::high).high, barrier);
  const double bottom = std::min(std::ranges::min(targets, {}, &Target::high).high, top) / 100;
  std::vector<double> levels{0, top};
  for (int i = 0; i < coarse && top > 0; ++i)
    levels.push_back(bottom * std::pow(top / bottom, static_cast<double>(i) / coarse));
  for (const Target& target : targets) {
    std::erase_if(levels,
                  [&](double level) { return level > target.low && level < std::min(target.high, top); });
  }
  for (const Target& target : targets) {
    for (int i = 0; i <= fine; ++i)
      levels.push_back(std::min(std::lerp(target.low, target.high, static_cast<double>(i) / fine), top));
  }
  std::ranges::sort(levels);
  levels.erase(
      std::ranges::unique(levels, [](double a, double b) { return std::abs(b - a) <= 1e-9 * std::max(a, b); })
          .begin(),
      levels.end());
  return levels;
}

/// Moves a target to where a pilot's curve puts it. True if it was about there already.
bool narrow(Target& target, const RuinCurve& curve, double horizon) {
  const Estimate found = curve.capital(target.probability);
  const auto nearest = std::ranges::lower_bound(curve.levels, target.aim.level);
  const double there =
      nearest == curve.levels.end()
          ? 0
          : curve.estimates[static_cast<std::size_t>(nearest - curve.levels.begin())].probability.value;
  if (std::isinf(found.value)) {
    const double top = curve.levels.back();
    target = {target.probability, {4 * top, target.aim.log_probability, target.aim.span}, top, 16 * top};
    return false;
  }
  // The bracket takes in whole cells, since the curve may jump anywhere within one.
  const auto unseen = std::ranges::find(curve.estimates, 0.0, &RuinEstimate::effective_ruins);
  const double furthest = unseen == curve.estimates.end()
                              ? 1.5 * curve.levels.back()
                              : curve.levels[static_cast<std::size_t>(unseen - curve.estimates.begin())];
  const double reach = std::min(found.ci_high, std::max(furthest, found.value)) - found.ci_low;
  const double low = std::min(curve.capital(std::min(target.probability * bracket_ratio, 1.0)).value,
                              std::max(found.ci_low - reach / 2, 0.0));
  const double high =
      std::max(std::min(curve.capital(target.probability / bracket_ratio).value, curve.levels.back()),
               found.value + reach);
  const auto above = std::ranges::upper_bound(curve.levels, high);
  target.low = std::ranges::upper_bound(curve.levels, low)[-1];
  target.high = above == curve.levels.end() ? high : *above;
  // Just past a jump there may be no ruin for the leans to be fitted to.
  const RuinEstimate* before = &curve.before(target.probability);
  const bool ends_there = unseen != curve.estimates.end() && &*unseen == before + 1;
  target.aim.level =
      ends_there ? curve.levels[static_cast<std::size_t>(before - curve.estimates.data())] : found.value;
  target.aim.span = span_of(curve.before(target.probability), horizon, target.aim.span);
  return found.value == 0 ||
         (std::abs(std::log(there / target.probability)) < 1 && reach < 0.5 * found.value);
}

std::vector<RuinCell> cells_of(const Cedant& cedant, std::span<const double> levels, double horizon) {
  std::vector<RuinCell> cells;
  for (const double level : levels) cells.push_back(cedant.cell(level, horizon));
  return cells;
}

Aim rough_aim(const RiskSketch& sketch, double probability, double horizon) {
  const double level = sketch.rough_level(std::log(probability), horizon);
  return {level, std::log(probability), first_aim(sketch, level, horizon).span};
}

/// For ultimate ruin by a heavy tail a course lasts in proportion to its surplus, and ladder heights do not.
bool goes_by_ladders(const CoursePlanner& planner, double least_target, double horizon) {
  const std::optional<ClaimProcess>& process = planner.cedant().process;
  if (std::isfinite(horizon) || !process || !planner.cedant().rules.leave_ruin_plain() ||
      process->has_renewal() || process->has_yearly_counts() || process->has_shock())
    return false;
  return process->has_mixing() ||
         lingers(planner.sketch(), rough_aim(planner.sketch(), least_target, horizon), horizon);
}

/// From the sketch, and then by rounds of pilots. No level lies above `barrier`.
std::vector<Target> find_targets(Scheduler& scheduler, const CoursePlanner& planner,
                                 std::span<const double> probabilities, double horizon, double barrier) {
  const double least = std::ranges::min(probabilities);
  std::vector<Target> targets;
  for (const double probability : probabilities) {
    const Aim aim = rough_aim(planner.sketch(), probability, horizon);
    targets.push_back({probability, aim, aim.level / 3, 2 * aim.level});
  }
  for (std::uint64_t round = 1; round <= most_rounds; ++round) {
    const CourseLaw law = planner.law_for(aims_of(targets), horizon);
    Effort pilot = planner.pilot(round);
    if (!law.is_weighted())
      pilot.paths = std::max(pilot.paths, std::min(static_cast<std::uint64_t>(std::min(100 / least, 1e6)),
                                                   planner.simulation().effort.paths / 10));
    const std::vector<double> levels = levels_of(targets, barrier, 24, 24);
    const std::vector<RuinEstimate> curve =
        course_ruin(scheduler, law, cells_of(planner.cedant(), levels, horizon), std::log(least), pilot);
    bool settled = round > 1;
    for (Target& target : targets)
      settled = (narrow(target, {levels, curve}, horizon) || levels.back() == barrier) && settled;
    if (settled) break;
  }

  return targets;
}

}  // namespace

std::optional<Obstacle> capital_obstacle(const CoursePlanner& planner, double least_target, double horizon) {
  if (std::isfinite(horizon) || planner.cedant().needs_whole_years()) return planner.obstacle(0, horizon);
  if (planner.known_outcome(0, horizon) || goes_by_ladders(planner, least_target, horizon))
    return std::nullopt;
  const std::optional<Obstacle> at_zero = planner.obstacle(0, horizon);
  return at_zero ? at_zero
                 : planner.obstacle(rough_aim(planner.sketch(), least_target, horizon).level, horizon);
}

Capitals find_capitals(Scheduler& scheduler, const CoursePlanner& planner,
                       std::span<const double> probabilities, double horizon) {
  const Cedant& cedant = planner.cedant();
  Capitals found;
  if (const std::optional<double> outcome = planner.known_outcome(0, horizon)) {
    found.capitals.assign(probabilities.size(), {Estimate::exact(*outcome == 0 ? 0 : infinity), {}});
    return found;
  }
  const double least = std::ranges::min(probabilities);
  if (goes_by_ladders(planner, least, horizon)) {
    for (const double probability : probabilities)
      found.capitals.push_back(ladder_capital(scheduler, planner, probability));
    return found;
  }

  const double barrier = cedant.rules.at_year_ends() ? infinity : cedant.rules.barrier;
  const std::vector<Target> targets = find_targets(scheduler, planner, probabilities, horizon, barrier);
  const std::vector<Aim> aims = aims_of(targets);
  CourseLaw law = planner.law_for(aims, horizon);
  fit_shares(scheduler, law, aims, horizon, planner.pilot(0));
  found.levels = levels_of(targets, barrier, 24, 32);
  // Crude courses seldom go further than a pilot's, so levels beyond cost nothing.
  for (int i = 0; i < 40 && !law.is_weighted() && found.levels.back() > 0 && found.levels.back() < barrier;
       ++i)
    found.levels.push_back(std::min((1.1 + 0.05 * i) * found.levels.back(), barrier));
  const Effort effort = planner.effort(CoursePurpose::capital);
  const auto growth = [&](std::span<const RuinEstimate> estimates) {
    const RuinCurve curve{found.levels, estimates};
    double most = 0;
    for (const double probability : probabilities) {
      const Estimate capital = curve.capital(probability);
      if (capital.ci_high > 0 && capital.ci_low < barrier)
        most = std::max(
            {most, capital.growth_to(effort.relative_error), is_thin(curve.before(probability)) ? 2.0 : 0.0});
    }
    return most;
  };
  found.curve = course_ruin(scheduler, law, cells_of(cedant, found.levels, horizon), std::log(least), effort,
                            effort.relative_error > 0 ? growth : RuinTarget());
  const RuinCurve curve{found.levels, found.curve};
  for (const double probability : probabilities)
    found.capitals.push_back({curve.capital(probability), curve.before(probability)});
  return found;
}

}  // namespace cramer
