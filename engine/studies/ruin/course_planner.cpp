#include "studies/ruin/course_planner.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// From this probability on, crude courses are about as good as leaned ones.
constexpr double common_ruin = 0.04;
/// A bound below this is near the end of the sketch's grid, and is reported as it stands.
constexpr double least_course_probability = 1e-120;

std::vector<RuinCell> picked(std::span<const RuinCell> cells, std::span<const std::size_t> places) {
  std::vector<RuinCell> own;
  for (const std::size_t i : places) own.push_back(cells[i]);
  return own;
}

double latest(std::span<const RuinCell> cells) {
  return std::ranges::max(cells, {}, &RuinCell::horizon).horizon;
}

}  // namespace

double span_of(const RuinEstimate& estimate, double horizon, double fallback) {
  return estimate.effective_ruins > 5 ? std::min(std::max(std::ceil(4 * estimate.time.value), 5.0), horizon)
                                      : fallback;
}

CoursePlanner::CoursePlanner(const Cedant& cedant, const Simulation& simulation)
    : sketch_(cedant), simulation_(simulation) {}

Effort CoursePlanner::effort(CoursePurpose purpose) const {
  Effort own = simulation_.effort;
  own.key = own.key.for_purpose(static_cast<std::uint64_t>(purpose));
  return own;
}

Effort CoursePlanner::pilot(std::uint64_t round) const {
  return {effort(CoursePurpose::pilot).key.for_purpose(round),
          std::clamp<std::uint64_t>(simulation_.effort.paths / 16, 512, 8192), 0};
}

std::optional<double> CoursePlanner::known_outcome(double initial_surplus, double horizon) const {
  const Cedant& own = cedant();
  const SurplusRules& rules = own.rules;
  if (own.process && rules.volatility == 0 && !rules.has_barrier() &&
      certain_outcome(*own.process, own.cell(initial_surplus, horizon)) == 0)
    return 0;
  if (std::isfinite(horizon)) return std::nullopt;
  if (rules.has_barrier()) return own.can_lose_anything() ? std::optional(1.0) : std::nullopt;
  if (rules.interest > 0 || !own.pays_by_claim() || own.needs_whole_years()) return std::nullopt;
  if (own.process && certain_outcome(*own.process, own.cell(initial_surplus, horizon)) == 1) return 1;
  if (has_mixing(sketch_.streams())) return std::nullopt;
  const double drift = own.drift();
  return drift < 0 || (drift == 0 && own.can_lose_anything()) ? std::optional(1.0) : std::nullopt;
}

std::optional<Obstacle> CoursePlanner::ultimate_obstacle(double initial_surplus) const {
  const Cedant& own = cedant();
  if (own.rules.has_barrier())
    return Obstacle{
        "under a barrier ruin comes in the end if it can come at all, and these net claims may be too small "
        "ever to bring it",
        "Give a finite horizon."};
  if (own.rules.interest == 0 && !own.pays_by_claim())
    return Obstacle{
        "under terms for the year, for an event or by row, no surplus is known to be safe for ever",
        "Give a finite horizon, or some interest."};
  if (own.rules.interest == 0 && has_mixing(sketch_.streams()))
    return Obstacle{"a mixed intensity can leave so little profit that a path takes any time to settle",
                    "Give a finite horizon, or some interest."};
  if (own.rules.interest == 0 && !(sketch_.drift({}) > 0))
    return Obstacle{"with next to no expected profit a path never settles",
                    "Give a finite horizon, or a larger safety loading."};
  const Aim aim = first_aim(sketch_, initial_surplus, infinity);
  const bool is_late = lingers(sketch_, aim, infinity);
  if (is_late && simulation_.method == "crude")
    return Obstacle{"ruin by a heavy tail can come too late for crude paths",
                    "Use method = \"auto\", or a finite horizon."};
  const double events =
      sketch_.events_a_year() *
      (is_late ? lean_towards(sketch_, {&aim, 1}, infinity) : crude_leaning(sketch_, aim, infinity)).duration;
  return events <= max_claims_per_path
             ? std::nullopt
             : std::optional(too_many_claims(events, "Give a finite horizon, or a larger safety loading."));
}

std::optional<Obstacle> CoursePlanner::obstacle(double initial_surplus, double horizon) const {
  if (cedant().needs_whole_years() && horizon > YearCosts::most_years)
    return Obstacle{
        fmt::format("a copula or a replayed table is followed for at most {} years", YearCosts::most_years),
        "Shorten the horizon."};
  if (known_outcome(initial_surplus, horizon) || goes_by_years(horizon)) return std::nullopt;
  if (std::isinf(horizon)) return ultimate_obstacle(initial_surplus);
  const std::optional<ClaimProcess>& process = cedant().process;
  const double events =
      std::max(process ? process->expected_claims(horizon) : 0, sketch_.events_a_year() * horizon);
  return events <= max_claims_per_path
             ? std::nullopt
             : std::optional(too_many_claims(events, "Shorten the horizon or lower the frequency."));
}

// Under a barrier the surplus starts afresh again and again, and a tilt from time 0 would miss all later
// ruin.
std::optional<Obstacle> CoursePlanner::leaning_obstacle() const {
  if (cedant().needs_whole_years())
    return Obstacle{"a copula or a replayed table cannot be tilted", "Use method = \"auto\"."};
  if (cedant().rules.has_barrier())
    return Obstacle{"paths under a dividend barrier cannot be tilted", "Use method = \"auto\"."};
  return std::nullopt;
}

/// Whole years are independent and have no times, which leaves out renewals, mixing and interest unless there
/// is no other way.
bool CoursePlanner::goes_by_years(double horizon) const {
  if (cedant().needs_whole_years()) return true;
  const auto is_yearly = [](const EventStream& stream) {
    return stream.renewal() == nullptr && stream.mixed() == nullptr;
  };
  return cedant().rules.at_year_ends() && cedant().rules.interest == 0 && horizon <= YearCosts::most_years &&
         std::ranges::all_of(sketch_.streams(), is_yearly);
}

CourseLaw CoursePlanner::crude_law(double horizon, bool by_event) const {
  if (!goes_by_years(horizon) || (by_event && !cedant().needs_whole_years())) return {sketch_, Leaning()};
  if (!years_) years_ = std::make_shared<const YearCosts>(cedant(), simulation_.method == "crude");
  return {sketch_, Leaning(), years_};
}

/// Crude courses gain by being shared among cells, and by whole years where those are cheaper than their
/// events.
bool CoursePlanner::prefers_crude(double probability, double horizon, double sharing) const {
  if (simulation_.method == "crude" || leaning_obstacle()) return true;
  double gain = std::min(sharing, 10.0);
  if (goes_by_years(horizon)) {
    const double events = sketch_.events_a_year() * horizon;
    if (events > max_claims_per_path) return true;
    gain *= std::max(3 * events / crude_law(horizon).work_per_path(horizon), 1.0);
  }
  return simulation_.method != "tilted" && probability * gain >= common_ruin &&
         (probability >= common_ruin || probability * static_cast<double>(simulation_.effort.paths) >= 1000);
}

CourseLaw CoursePlanner::law_for(std::span<const Aim> aims, double horizon) const {
  if (!prefers_crude(std::exp(aims.back().log_probability), horizon, 1) ||
      lingers(sketch_, aims.back(), horizon))
    return {sketch_, lean_towards(sketch_, aims, horizon)};
  return std::isinf(horizon) ? CourseLaw(sketch_, crude_leaning(sketch_, aims.back(), horizon))
                             : crude_law(horizon);
}

CoursePlanner::Plan CoursePlanner::leaned_plan(Scheduler& scheduler, const RuinCell& cell, Aim aim) const {
  const auto law_at = [&] { return CourseLaw(sketch_, lean_towards(sketch_, {&aim, 1}, cell.horizon)); };
  CourseLaw law = law_at();
  // The sketch's bound can be far above the truth where layers must be exhausted first.
  for (std::uint64_t round = 1; round <= 6 && !cedant().pays_by_claim(); ++round) {
    const RuinEstimate found =
        course_ruin(scheduler, law, {&cell, 1}, aim.log_probability, pilot(round)).front();
    const double next =
        found.probability.value > 0 ? std::log(found.probability.value) : 1.5 * aim.log_probability - 6;
    if (round > 1 && std::abs(next - aim.log_probability) < 1) break;
    aim = {aim.level, std::max({next, 2 * aim.log_probability - 12, -150.0}),
           span_of(found, cell.horizon, aim.span)};
    law = law_at();
  }
  fit_shares(scheduler, law, {&aim, 1}, cell.horizon, pilot(0));
  return {std::move(law), aim.log_probability};
}

CoursePlanner::Plan CoursePlanner::plan(Scheduler& scheduler, const RuinCell& cell) const {
  const Aim aim = first_aim(sketch_, cell.initial_surplus, cell.horizon);
  if (!lingers(sketch_, aim, cell.horizon) && prefers_crude(std::exp(aim.log_probability), cell.horizon, 1)) {
    CourseLaw crude = std::isinf(cell.horizon) ? CourseLaw(sketch_, crude_leaning(sketch_, aim, infinity))
                                               : crude_law(cell.horizon, true);
    if (prefers_crude(0, cell.horizon, 1) ||
        prefers_crude(course_ruin(scheduler, crude, {&cell, 1}, 0, pilot(7)).front().probability.value,
                      infinity, 1))
      return {std::move(crude), 0};
  }
  return leaned_plan(scheduler, cell, aim);
}

/// Those of the open cells with finite horizons that crude courses serve well enough.
std::vector<std::size_t> CoursePlanner::common_cells(Scheduler& scheduler, std::span<const RuinCell> cells,
                                                     std::vector<std::size_t> open) const {
  std::erase_if(open, [&](std::size_t i) { return std::isinf(cells[i].horizon); });
  if (open.empty()) return open;
  const std::vector<RuinCell> own = picked(cells, open);
  const double horizon = latest(own);
  if (prefers_crude(0, horizon, 1)) return open;
  Effort trial = pilot(8);
  if (goes_by_years(horizon))
    trial.paths = std::max(trial.paths, std::min<std::uint64_t>(simulation_.effort.paths / 32, 65536));
  const std::vector<RuinEstimate> found = course_ruin(scheduler, crude_law(horizon), own, 0, trial);
  std::vector<std::size_t> common;
  for (std::size_t k = 0; k < own.size(); ++k) {
    if (prefers_crude(found[k].probability.value, horizon, static_cast<double>(own.size())))
      common.push_back(open[k]);
  }
  return common;
}

void CoursePlanner::estimate(Scheduler& scheduler, std::span<const RuinCell> cells,
                             std::span<RuinEstimate> estimates) const {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (const std::optional<double> outcome = known_outcome(cells[i].initial_surplus, cells[i].horizon)) {
      estimates[i].probability = Estimate::exact(*outcome);
    } else if (!obstacle(cells[i].initial_surplus, cells[i].horizon)) {
      open.push_back(i);
    }
  }
  const RuinTarget target = each_within(simulation_.effort.relative_error);
  const std::vector<std::size_t> common = common_cells(scheduler, cells, open);
  if (!common.empty()) {
    const std::vector<RuinCell> own = picked(cells, common);
    const std::vector<RuinEstimate> found =
        course_ruin(scheduler, crude_law(latest(own)), own, 0, simulation_.effort, target);
    for (std::size_t k = 0; k < common.size(); ++k) estimates[common[k]] = found[k];
  }
  for (const std::size_t i : open) {
    if (std::ranges::binary_search(common, i)) continue;
    const Aim aim = first_aim(sketch_, cells[i].initial_surplus, cells[i].horizon);
    if (aim.log_probability < std::log(least_course_probability) - 10 && simulation_.method != "crude") {
      estimates[i].probability = {0, 0, 0, least_course_probability};
      continue;
    }
    const Plan own =
        std::isinf(cells[i].horizon) ? plan(scheduler, cells[i]) : leaned_plan(scheduler, cells[i], aim);
    estimates[i] =
        course_ruin(scheduler, own.law, cells.subspan(i, 1), own.log_scale, simulation_.effort, target)
            .front();
  }
}

}  // namespace cramer
