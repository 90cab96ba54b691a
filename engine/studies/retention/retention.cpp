#include "studies/retention/retention.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "analytic/ruin/numeric_ruin.hpp"
#include "studies/ruin/insurer.hpp"
#include "studies/ruin/theory.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_positions = 1000;
constexpr int curve_points = 25;

/// One initial surplus and horizon.
struct Position {
  double lundberg_retention;
  double gerber_retention;
  std::vector<RuinCell> curve;  ///< By ascending retention.

  [[nodiscard]] RuinCell cell(Cover cover) const {
    return {cover, curve.front().initial_surplus, curve.front().horizon};
  }
};

struct RetentionSpec {
  Insurer insurer;
  double loading;
  std::vector<Position> positions;

  [[nodiscard]] RetentionProblem problem() const { return insurer.at_loading(loading); }

  /// ", 3 of 10", for the name of a stage.
  [[nodiscard]] std::string count_of(const Position& position) const {
    return positions.size() > 1
               ? fmt::format(", {} of {}", &position - positions.data() + 1, positions.size())
               : "";
  }
};

/// The curve runs in equal ratios from well below the optima of the bounds to well above, with both extremes.
Position make_position(const RetentionProblem& problem, double surplus, double horizon,
                       std::vector<double> retentions) {
  Position position{best_retention_for_bound(problem, surplus, infinity),
                    best_retention_for_bound(problem, surplus, horizon),
                    {}};
  if (!problem.process.is_poisson() || (surplus == 0 && position.gerber_retention > 0))
    position.gerber_retention = not_a_number;
  double low = problem.typical_claim();
  double high = std::max(low, surplus / 4);
  for (const double optimum : {position.lundberg_retention, position.gerber_retention}) {
    if (!(optimum > 0) || std::isinf(optimum)) continue;
    std::tie(low, high) = std::pair(std::min(low, optimum), std::max(high, optimum));
    retentions.push_back(optimum);
  }
  for (int i = 0; i < curve_points; ++i)
    retentions.push_back(low / 4 * std::pow(16 * high / low, i / (curve_points - 1.0)));
  retentions.insert(retentions.end(), {0, infinity});
  std::ranges::sort(retentions);
  retentions.erase(std::ranges::unique(retentions).begin(), retentions.end());
  for (const double retention : retentions)
    position.curve.push_back({problem.cover_at(retention), surplus, horizon});
  return position;
}

/// Cells with their theory and, if they were simulated, their estimates.
struct Evaluation {
  std::vector<CellTheory> theories;
  std::vector<RuinEstimate> estimates;

  [[nodiscard]] double ruin(std::size_t i) const {
    return std::isnan(theories[i].numeric.value) ? estimates[i].probability.value : theories[i].numeric.value;
  }

  [[nodiscard]] Row row(std::size_t i) const {
    const CellTheory& theory = theories[i];
    return Row{{"lundberg_bound", theory.lundberg_bound},
               {"gerber_bound", theory.gerber_bound},
               {"numeric", theory.numeric.value},
               {"numeric_error", theory.numeric.error}} +
           fields(estimates[i].probability);
  }
};

/// Cells without a numeric value are always simulated. `stage` names the numeric work, of which `later` more
/// cells follow at once.
Evaluation evaluate(const Insurer& insurer, const std::vector<RuinCell>& cells, bool simulate_all,
                    std::string stage, double later, Scheduler& scheduler, Findings& findings) {
  begin_stage(std::move(stage), static_cast<double>(cells.size()) + later);
  Evaluation result{work_out_theory(insurer.process, RuinPlanner(insurer.process, cells, insurer.simulation),
                                    true, scheduler),
                    {}};
  if (scheduler.interrupted()) throw Interrupted();
  result.estimates.resize(cells.size());
  std::vector<std::size_t> wanted;
  std::vector<RuinCell> simulated;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    explain_theory(insurer.process, cells[i], result.theories[i], findings);
    if (!simulate_all && !std::isnan(result.theories[i].numeric.value)) continue;
    wanted.push_back(i);
    simulated.push_back(cells[i]);
  }
  if (simulated.empty()) return result;
  const std::vector<RuinEstimate> estimates =
      RuinPlanner(insurer.process, simulated, insurer.simulation).estimate(scheduler);
  if (std::ranges::any_of(estimates,
                          [](const RuinEstimate& one) { return std::isnan(one.probability.value); }) &&
      scheduler.interrupted())
    throw Interrupted();
  for (std::size_t k = 0; k < wanted.size(); ++k) result.estimates[wanted[k]] = estimates[k];
  return result;
}

Row position_of(const RuinCell& cell) {
  return {{"initial_surplus", cell.initial_surplus}, {"horizon", cell.horizon}};
}

/// Fills the table `curve`, and returns the retention with the least probability of ruin.
double trace_curve(const RetentionSpec& spec, const Position& position, Scheduler& scheduler,
                   Findings& findings) {
  const Evaluation curve =
      evaluate(spec.insurer, position.curve, false, "retentions" + spec.count_of(position),
               usual_search_values, scheduler, findings);
  std::vector<double> retentions;
  std::vector<double> values;
  for (std::size_t i = 0; i < position.curve.size(); ++i) {
    const RuinCell& cell = position.curve[i];
    retentions.push_back(cell.cover.retention);
    values.push_back(curve.ruin(i));
    findings.table("curve").add(position_of(cell) +
                                Row{{"retention", cell.cover.retention},
                                    {"net_premium", cell.cover.net_premium},
                                    {"ruin", values.back()}} +
                                curve.row(i));
  }
  const auto best = static_cast<std::size_t>(std::ranges::min_element(values) - values.begin());
  const std::string where = label(position.cell({infinity, 0}));
  if (values[best] == 1) {
    findings.note("retention", "Ruin is certain at every retention, so none is best.", where);
    return not_a_number;
  }
  if (retentions[best] == 0 && position.curve[best].cover.net_premium < 0) {
    findings.warn(
        "retention",
        "Ceding every claim avoids ruin only because the surplus outlasts a certain loss until the horizon.",
        where);
  }
  if (values[best] == 0 && curve.estimates[best].paths == 0) return retentions[best];
  if (std::isnan(curve.theories[best].numeric.value)) {
    findings.note("retention",
                  "With no numeric value to minimise, the ruin criterion takes the least of a few estimates, "
                  "and is rough.",
                  where);
    if (best == 0 || best + 2 >= retentions.size()) return retentions[best];
    std::vector<RuinCell> nearby{position.curve[best]};
    for (int step = 1; step < 8; ++step)
      nearby.push_back(position.cell(
          spec.problem().cover_at(std::lerp(retentions[best - 1], retentions[best + 1], step / 8.0))));
    const std::vector<RuinEstimate> estimates =
        evaluate(spec.insurer, nearby, true, "search" + spec.count_of(position), 0, scheduler, findings)
            .estimates;
    const auto least = std::ranges::min_element(
        estimates, {}, [](const RuinEstimate& estimate) { return estimate.probability.value; });
    return nearby[static_cast<std::size_t>(least - estimates.begin())].cover.retention;
  }
  // Far out the curve is flat to within its error, and then the simplest answer is the least reinsurance.
  if (values.back() - values[best] <= curve.theories[best].numeric.error) return retentions.back();
  const auto ruin = [&](double retention) {
    const Numeric found =
        numeric_ruin(spec.insurer.process, position.cell(spec.problem().cover_at(retention)));
    advance_stage();
    return found;
  };
  return search_side_by_side(ruin, retentions, values);
}

void study_position(const RetentionSpec& spec, const Position& position, Scheduler& scheduler,
                    Findings& findings) {
  constexpr std::array<std::string_view, 3> criteria{"lundberg", "gerber", "ruin"};
  const std::array retentions{position.lundberg_retention, position.gerber_retention,
                              trace_curve(spec, position, scheduler, findings)};
  // Two criteria often agree, and then share one cell.
  std::vector<RuinCell> cells;
  const auto cell_of = [&](double retention) {
    const auto agrees = [&](const RuinCell& cell) {
      return cell.cover.retention == retention || std::abs(cell.cover.retention / retention - 1) <= 1e-9;
    };
    return static_cast<std::size_t>(std::ranges::find_if(cells, agrees) - cells.begin());
  };
  for (const double retention : retentions) {
    if (!std::isnan(retention) && cell_of(retention) == cells.size())
      cells.push_back(position.cell(spec.problem().cover_at(retention)));
  }
  const Simulation& simulation = spec.insurer.simulation;
  const Evaluation optima =
      evaluate(spec.insurer, cells, true, "optima" + spec.count_of(position), 0, scheduler, findings);
  double least = 1;
  for (std::size_t i = 0; i < cells.size(); ++i) least = std::min(least, optima.ruin(i));

  for (std::size_t k = 0; k < criteria.size(); ++k) {
    Row row =
        position_of(position.curve.front()) + Row{{"criterion", criteria[k]}, {"retention", retentions[k]}};
    if (std::isnan(retentions[k])) {
      if (k < 2)
        findings.note("retention",
                      "A bound that does not exist, or is 1 at every retention, has no best retention.",
                      criteria[k]);
      row = row + Row{{"efficiency", not_a_number}} + Evaluation{{{}}, {{}}}.row(0);
    } else {
      const std::size_t i = cell_of(retentions[k]);
      const RuinEstimate& estimate = optima.estimates[i];
      assess_estimate(cells[i], estimate, optima.theories[i], simulation, findings);
      note_precision(
          findings, simulation.effort,
          estimate.method == RuinMethod::exact || estimate.within(simulation.effort.relative_error),
          label(cells[i]));
      // Dickson and Waters' efficiency: the least probability of ruin over that of this choice.
      row = row + Row{{"efficiency", optima.ruin(i) == least ? 1 : least / optima.ruin(i)}} + optima.row(i);
    }
    findings.table("optimum").add(row);
  }
}

Job prepare_retention(const Section& root) {
  RetentionSpec spec{read_insurer(root), 0, {}};
  const Section reinsurance = root.section("reinsurance");
  for (const std::string_view key : {"retention", "rate"}) {
    if (!reinsurance.has(key)) continue;
    reinsurance.fail(key, "this study finds the retention, and prices each one by reinsurance.loading.",
                     "Keep only loading under [reinsurance]; retention.curve adds points to the curve.");
  }
  reinsurance.allow({"loading"});
  spec.loading = read_loading(root, "reinsurance", spec.insurer.portfolio,
                              "Use the ruin study, with a reinsurance.rate for each retention.");
  const Section options = root.optional_section("retention");
  options.allow({"curve"});
  const std::vector<double> extra = options.has("curve")
                                        ? options.numbers("curve", Range::non_negative().or_inf(), 1000)
                                        : std::vector<double>();

  limit_grid(root, spec.insurer.initial_surpluses.size() * spec.insurer.horizons.size(), max_positions);
  for (const double surplus : spec.insurer.initial_surpluses) {
    for (const double horizon : spec.insurer.horizons) {
      Position& position =
          spec.positions.emplace_back(make_position(spec.problem(), surplus, horizon, extra));
      // A method that needs capped claims can still serve every other point.
      if (!RuinPlanner(spec.insurer.process, {position.curve.back()}, spec.insurer.simulation).feasible())
        position.curve.pop_back();
      RuinPlanner(spec.insurer.process, position.curve, spec.insurer.simulation).validate(root);
    }
  }
  return [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) {
    findings.table("optimum");
    for (const Position& position : spec.positions) study_position(spec, position, scheduler, findings);
    findings.chart({.title = "Ruin and its bounds by retention",
                    .table = "curve",
                    .x = "retention",
                    .lines = {"ruin", "gerber_bound", "lundberg_bound"},
                    .band = {"ci_low", "ci_high"},
                    .panels = {"initial_surplus", "horizon"},
                    .y_label = "probability of ruin",
                    .log_x = true,
                    .log_y = true});
    findings.note("estimate", "Points of the curve are simulated only where they have no numeric value.");
    report_lines(spec.insurer.portfolio, findings);
    findings.show("The best retention by each criterion, and the probability of ruin there", "optimum",
                  {"initial_surplus", "horizon", "criterion", "retention", "efficiency", "numeric",
                   "estimate", "std_error", "gerber_bound", "lundberg_bound"});
  };
}

}  // namespace

Study retention_study() {
  Keys keys = insurer_keys();
  keys.emplace_back("retention");
  return {"retention", keys, prepare_retention, brief_retention};
}

}  // namespace cramer
