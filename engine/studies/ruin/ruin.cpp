#include "studies/ruin/ruin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "simulate/ruin/path_law.hpp"
#include "studies/ruin/insurer.hpp"
#include "studies/ruin/theory.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_cells = 100'000;
constexpr std::size_t max_retentions = 1000;

std::vector<Cover> read_covers(const Section& root, const Insurer& insurer) {
  if (!root.has("reinsurance")) return {{infinity, insurer.premium}};
  const Section keys = root.section("reinsurance");
  keys.allow({"retention", "loading", "rate"});
  const std::vector<double> retentions =
      keys.numbers("retention", Range::non_negative().or_inf(), max_retentions);
  std::vector<Cover> covers;
  if (keys.either("loading", "rate")) {
    const double loading =
        read_loading(root, "reinsurance", insurer.portfolio, "Give reinsurance.rate instead.");
    for (const double retention : retentions)
      covers.push_back(insurer.at_loading(loading).cover_at(retention));
    return covers;
  }
  const std::vector<double> rates = keys.numbers("rate", Range::non_negative());
  if (rates.size() != retentions.size()) {
    keys.fail("rate", fmt::format("there are {} rates for {} retentions.", rates.size(), retentions.size()),
              "Give one rate for each retention.");
  }
  for (std::size_t i = 0; i < rates.size(); ++i)
    covers.push_back(cover_under(excess_of_loss(retentions[i]), insurer.premium - rates[i]));
  return covers;
}

/// A sample mean says nothing of a moment that does not exist. Ultimate ruin costs the deficit one more
/// moment.
void respect_heavy_tail(const ClaimProcess& process, const RuinCell& cell, RuinEstimate& estimate,
                        Findings& findings) {
  if (estimate.effective_ruins == 0) return;
  const double moments =
      process.retained_extent(cell.cover.retention).moment_limit - (std::isinf(cell.horizon) ? 1 : 0);
  if (moments <= 1) {
    estimate.deficit = {.value = infinity};
    findings.note("mean_deficit", "It is infinite, because the claims are so heavy-tailed.", label(cell));
  } else if (moments <= 2 && !std::isnan(estimate.deficit.value)) {
    estimate.deficit = {.value = estimate.deficit.value};
    findings.note(
        "mean_deficit",
        "The deficit has infinite variance, so its mean has no standard error and tends to be too low.",
        label(cell));
  }
  if (std::isnan(estimate.time.value)) {
    findings.note(
        "mean_time_to_ruin, mean_deficit",
        std::isinf(cell.horizon)
            ? "The Pollaczek-Khinchine sum has no clock, and gives the deficit only for crude Poisson paths."
            : "The conditional method gives them only for paths of up to about 80,000 claims.",
        label(cell));
  }
}

Row row_of(const RuinCell& cell, const RuinEstimate& estimate, const CellTheory& theory) {
  return Row{{"initial_surplus", cell.initial_surplus},
             {"horizon", cell.horizon},
             {"retention", cell.cover.retention},
             {"method", name_of(estimate.method)},
             {"paths", estimate.paths}} +
         fields(estimate.probability) +
         Row{{"numeric", theory.numeric.value},
             {"numeric_error", theory.numeric.error},
             {"adjustment_coefficient", theory.adjustment_coefficient},
             {"lundberg_bound", theory.lundberg_bound},
             {"gerber_bound", theory.gerber_bound},
             {"exact", theory.exact},
             {"translated_gamma", theory.translated_gamma},
             {"net_premium", cell.cover.net_premium},
             {"mean_time_to_ruin", estimate.time.value},
             {"mean_time_to_ruin_std_error", estimate.time.std_error},
             {"mean_deficit", estimate.deficit.value},
             {"mean_deficit_std_error", estimate.deficit.std_error},
             {"effective_ruins", estimate.effective_ruins}};
}

void chart_ruin(const Insurer& insurer, const RuinPlanner& planner, Findings& findings) {
  const std::size_t covers =
      planner.cells().size() / insurer.initial_surpluses.size() / insurer.horizons.size();
  Chart chart{.title = "Probability of ruin",
              .table = "ruin",
              .x = "retention",
              .lines = {"estimate", "gerber_bound", "lundberg_bound"},
              .band = {"ci_low", "ci_high"},
              .panels = {"initial_surplus", "horizon"},
              .y_label = "probability of ruin",
              .log_y = true};
  if (covers == 1) std::swap(chart.x, chart.panels[insurer.initial_surpluses.size() > 1 ? 0 : 1]);
  if (planner.cells().size() > 1) findings.chart(chart);
}

/// The first few crude paths of the first cell with a finite horizon, as the corners of their graphs.
void trace_paths(const Insurer& insurer, const RuinPlanner& planner, const Scheduler& scheduler,
                 Findings& findings) {
  const auto cell =
      std::ranges::find_if(planner.cells(), [](const RuinCell& c) { return std::isfinite(c.horizon); });
  if (cell == planner.cells().end()) return;
  const double horizon = cell->horizon * std::min(1.0, 200 / insurer.process.expected_claims(cell->horizon));
  PathLaw law = plain_law(insurer.process);
  law.claim_cap = cell->cover.retention;
  const PathBlock block(scheduler.simd(), law, {insurer.simulation.effort.key, 0, 5}, horizon);
  const auto paths = kernels::trace_claims(scheduler.simd(), block.paths(),
                                           insurer.process.has_shock() ? infinity : cell->cover.retention);
  for (std::size_t path = 0; path < paths.size(); ++path) {
    double paid = 0;
    const auto corner = [&](double time) {
      findings.table("sample_paths")
          .add({{"path", path + 1},
                {"time", time},
                {"surplus", cell->initial_surplus + cell->cover.net_premium * time - paid}});
    };
    corner(0);
    for (const kernels::Claim& claim : paths[path] | std::views::take(400)) {
      corner(claim.time);
      paid += claim.amount;
      corner(claim.time);
    }
    if (paths[path].size() <= 400) corner(horizon);
  }
  findings.chart({.title = "Sample paths at " + label(*cell),
                  .table = "sample_paths",
                  .x = "time",
                  .lines = {"surplus"},
                  .series = {"path"}});
}

void run(const Insurer& insurer, const RuinPlanner& planner, Scheduler& scheduler, Findings& findings) {
  const Simulation& simulation = insurer.simulation;
  std::vector<RuinEstimate> estimates = planner.estimate(scheduler);
  begin_stage("numeric values", static_cast<double>(estimates.size()));
  const std::vector<CellTheory> theories =
      work_out_theory(insurer.process, planner, simulation.check, scheduler);
  const auto met = [&](const RuinEstimate& estimate) {
    return estimate.method == RuinMethod::exact || estimate.within(simulation.effort.relative_error);
  };
  if (std::ranges::all_of(estimates, met)) note_precision(findings, simulation.effort, true);

  Table& table = findings.table("ruin");
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const RuinCell& cell = planner.cells()[i];
    if (std::isnan(estimates[i].probability.value) && scheduler.interrupted()) continue;
    if (!met(estimates[i])) note_precision(findings, simulation.effort, false, label(cell));
    explain_theory(insurer.process, cell, theories[i], findings);
    assess_estimate(cell, estimates[i], theories[i], simulation, findings);
    respect_heavy_tail(insurer.process, cell, estimates[i], findings);
    if (simulation.check && insurer.process.is_poisson() && theories[i].reached() &&
        std::isnan(theories[i].translated_gamma)) {
      findings.note("translated_gamma", "It needs retained claims with a positive, finite third moment.");
    }
    const Row precision =
        simulation.effort.relative_error > 0 ? Row{{"target_met", met(estimates[i])}} : Row();
    table.add(row_of(cell, estimates[i], theories[i]) + precision);
  }
  if (!simulation.check) {
    findings.note("numeric, exact, translated_gamma",
                  "They were skipped, because simulation.check is false.");
  } else if (std::ranges::any_of(theories, [](const CellTheory& theory) {
               return theory.reached() && std::isnan(theory.exact);
             })) {
    findings.note("exact",
                  "There is a formula only for Poisson arrivals of exponential claims without reinsurance.");
  }
  report_lines(insurer.portfolio, findings);
  chart_ruin(insurer, planner, findings);
  if (!scheduler.interrupted())
    scheduler.attempt([&] { trace_paths(insurer, planner, scheduler, findings); });
  findings.show("Probability of ruin, with its 95% interval", "ruin",
                {"initial_surplus", "horizon", "retention", "method", "paths", "estimate", "std_error",
                 "ci_low", "ci_high", "numeric"});
  if (std::ranges::all_of(theories,
                          [](const CellTheory& theory) { return std::isnan(theory.lundberg_bound); }) &&
      std::ranges::all_of(estimates,
                          [](const RuinEstimate& estimate) { return std::isnan(estimate.deficit.value); }))
    return;
  findings.show("Bounds, and what ruin looks like", "ruin",
                {"initial_surplus", "horizon", "retention", "adjustment_coefficient", "lundberg_bound",
                 "gerber_bound", "mean_time_to_ruin", "mean_deficit"});
}

Job prepare(const Section& root) {
  Insurer insurer = read_insurer(root);
  const std::vector<Cover> covers = read_covers(root, insurer);
  limit_grid(root, insurer.initial_surpluses.size() * insurer.horizons.size() * covers.size(), max_cells);
  std::vector<RuinCell> cells;
  for (const double surplus : insurer.initial_surpluses) {
    for (const double horizon : insurer.horizons) {
      for (const Cover cover : covers) cells.push_back({cover, surplus, horizon});
    }
  }
  RuinPlanner planner(insurer.process, std::move(cells), insurer.simulation);
  planner.validate(root);
  return [insurer = std::move(insurer), planner = std::move(planner)](
             Scheduler& scheduler, Findings& findings) { run(insurer, planner, scheduler, findings); };
}

}  // namespace

Study ruin_study() { return {"ruin", insurer_keys(), prepare}; }

}  // namespace cramer
