#include "studies/ruin/reports.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "studies/ruin/theory.hpp"

namespace cramer {
namespace {

/// The claims, if the plain kernel and its estimators are the best for them. Courses do better for rare ruin
/// under yearly counts, for renewals beside other lines, and for heavy tails that cannot be conditioned on.
const ClaimProcess* plain_process(const RuinQuestion& question) {
  const std::optional<ClaimProcess>& process = question.cedants.front().process;
  if (!process || !question.rules().leave_ruin_plain()) return nullptr;
  const bool is_heavy = process->retained_extent(infinity).mgf_limit == 0;
  const bool is_ultimate_mixing = process->has_mixing() && std::isinf(std::ranges::max(question.horizons));
  const bool has_uncapped_shock =
      process->has_shock() && std::ranges::any_of(question.cedants, [](const Cedant& cedant) {
        return std::isinf(cedant.cover.retention);
      });
  const bool courses_do_better = process->has_yearly_counts() ||
                                 (process->has_renewal() && (is_heavy || !process->is_sparre_andersen())) ||
                                 (has_uncapped_shock && is_heavy);
  const std::string& method = question.simulation.method;
  return courses_do_better && !is_ultimate_mixing && (method == "auto" || method == "tilted") ? nullptr
                                                                                              : &*process;
}

std::vector<RuinEstimate> follow_courses(const RuinQuestion& question, Scheduler& scheduler,
                                         Findings& findings) {
  const std::vector<RuinCell> all = question.cells();
  const std::size_t cedants = question.cedants.size();
  std::vector<RuinEstimate> estimates(all.size());
  for (std::size_t j = 0; j < cedants; ++j) {
    std::vector<RuinCell> cells;
    for (std::size_t i = j; i < all.size(); i += cedants) cells.push_back(all[i]);
    std::vector<RuinEstimate> own(cells.size());
    scheduler.attempt([&] {
      const CoursePlanner planner(question.cedants[j], question.simulation);
      planner.estimate(scheduler, cells, own);
      for (std::size_t k = 0; k < cells.size(); ++k) {
        if (!std::isnan(own[k].probability.value)) continue;
        const Obstacle why =
            planner.obstacle(cells[k].initial_surplus, cells[k].horizon).value_or(Obstacle());
        findings.warn("estimate", fmt::format("It is missing: {}. {}", why.cause, why.remedy),
                      label(cells[k]));
      }
    });
    for (std::size_t k = 0; k < own.size(); ++k) estimates[j + k * cedants] = own[k];
  }
  return estimates;
}

/// A sample mean says nothing of a moment that does not exist. Ultimate ruin costs the deficit one more
/// moment.
void respect_heavy_tail(double moments, bool by_courses, const RuinCell& cell, RuinEstimate& estimate,
                        Findings& findings) {
  if (estimate.effective_ruins == 0) return;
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
  if (by_courses && std::isnan(estimate.time.value)) {
    findings.note("mean_time_to_ruin",
                  "Ruin by so heavy a tail can come at any time, and the latest is not simulated.",
                  label(cell));
  } else if (std::isnan(estimate.time.value)) {
    findings.note(
        "mean_time_to_ruin, mean_deficit",
        std::isinf(cell.horizon)
            ? "The Pollaczek-Khinchine sum has no clock, and gives the deficit only for crude Poisson paths."
            : "The conditional method gives them only for paths of up to about 80,000 claims.",
        label(cell));
  }
}

Row row_of(const RuinCell& cell, const RuinEstimate& estimate, const CellTheory& theory) {
  return place_of(cell) +
         Row{{"method", std::isnan(estimate.probability.value) ? "" : name_of(estimate.method)},
             {"paths", estimate.paths}} +
         fields(estimate.probability, theory.numeric) +
         Row{{"adjustment_coefficient", theory.adjustment_coefficient},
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

void chart_ruin(const RuinQuestion& question, Findings& findings) {
  Chart chart{.title = "Probability of ruin",
              .table = "ruin",
              .x = "retention",
              .lines = {"estimate", "gerber_bound", "lundberg_bound"},
              .band = {"ci_low", "ci_high"},
              .panels = {"initial_surplus", "horizon"},
              .y_label = "probability of ruin",
              .log_y = true};
  if (question.cedants.size() == 1)
    std::swap(chart.x, chart.panels[question.initial_surpluses.size() > 1 ? 0 : 1]);
  if (question.cedants.size() * question.initial_surpluses.size() * question.horizons.size() > 1)
    findings.chart(chart);
}

void show_ruin(const std::vector<RuinEstimate>& estimates, const std::vector<CellTheory>& theories,
               Findings& findings) {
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

void explain_gaps(const RuinQuestion& question, const std::vector<CellTheory>& theories, Findings& findings) {
  const auto any_lacks = [&](double CellTheory::* figure) {
    return std::ranges::any_of(
        theories, [&](const CellTheory& theory) { return theory.reached() && std::isnan(theory.*figure); });
  };
  if (!question.simulation.check)
    return findings.note("numeric, exact, translated_gamma",
                         "They were skipped, because simulation.check is false.");
  if (any_lacks(&CellTheory::exact))
    findings.note("exact", "There are formulas only for exponential net claims that are always observed.");
  if (any_lacks(&CellTheory::translated_gamma))
    findings.note("translated_gamma",
                  "It needs Poisson arrivals of net claims with a positive, finite third moment, and none of "
                  "the further keys of [ruin].");
}

}  // namespace

void refuse_horizon(const Section& root, std::string_view what, const Obstacle& obstacle) {
  root.section("ruin").fail("horizon", fmt::format("no method gives {}: {}.", what, obstacle.cause),
                            obstacle.remedy);
}

void validate_probabilities(const Section& root, const RuinQuestion& question) {
  if (const ClaimProcess* process = plain_process(question))
    return RuinPlanner(*process, question.cells(), question.simulation).validate(root);
  const std::string& method = question.simulation.method;
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    std::optional<Obstacle> unfit = method == "tilted" ? planner.leaning_obstacle() : std::nullopt;
    if (method == "conditional")
      unfit = {
          "it needs lines of counts that are always observed, layers that act by claim, and no interest, "
          "volatility or barrier",
          "Use method = \"auto\"."};
    if (unfit)
      root.section("simulation")
          .fail("method", fmt::format("method \"{}\" cannot be used: {}.", method, unfit->cause),
                unfit->remedy);
    for (const double horizon :
         question.initial_surpluses.empty() ? std::vector<double>() : question.horizons) {
      // Dividends and injections have a value even where ultimate ruin has no estimate.
      if (std::isinf(horizon) && question.has_cash_flows() && !cedant.needs_whole_years()) continue;
      const RuinCell cell = cedant.cell(std::ranges::max(question.initial_surpluses), horizon);
      if (const std::optional<Obstacle> obstacle = planner.obstacle(cell.initial_surplus, horizon))
        refuse_horizon(root, "ruin at " + label(cell), *obstacle);
    }
  }
}

std::uint64_t report_probabilities(const RuinQuestion& question, Scheduler& scheduler, Findings& findings) {
  const Simulation& simulation = question.simulation;
  const std::vector<RuinCell> cells = question.cells();
  const ClaimProcess* plain = plain_process(question);
  std::optional<RuinPlanner> planner;
  const std::optional<ClaimProcess>& process = question.cedants.front().process;
  if (process && question.rules().leave_ruin_plain()) planner.emplace(*process, cells, simulation);
  std::vector<RuinEstimate> estimates = planner && plain != nullptr
                                            ? planner->estimate(scheduler)
                                            : follow_courses(question, scheduler, findings);
  begin_stage("numeric values", static_cast<double>(estimates.size()));
  const std::vector<CellTheory> theories =
      planner && process ? work_out_theory(*process, *planner, simulation.check, scheduler)
                         : work_out_theory(question, scheduler);

  const auto met = [&](const RuinEstimate& estimate) {
    return estimate.method == RuinMethod::exact || estimate.within(simulation.effort.relative_error);
  };

  std::vector<double> moments(question.cedants.size());
  std::ranges::transform(question.cedants, moments.begin(), &Cedant::moment_limit);
  Table& table = findings.table("ruin");
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const RuinCell& cell = cells[i];
    const Cedant& cedant = question.cedants[i % question.cedants.size()];
    const bool is_missing = std::isnan(estimates[i].probability.value);
    if (is_missing && scheduler.interrupted()) continue;
    if (!met(estimates[i])) note_precision(findings, simulation.effort, false, label(cell));
    explain_theory(cedant, cell, theories[i], findings);
    if (!is_missing) assess_estimate(cell, estimates[i], theories[i], simulation, findings);
    const bool costs_a_moment = std::isinf(cell.horizon) && cedant.rules.interest == 0;
    respect_heavy_tail(moments[i % moments.size()] - (costs_a_moment ? 1 : 0), plain == nullptr, cell,
                       estimates[i], findings);
    const Row precision =
        simulation.effort.relative_error > 0 ? Row{{"target_met", met(estimates[i])}} : Row();
    table.add(row_of(cell, estimates[i], theories[i]) + precision);
  }
  explain_gaps(question, theories, findings);
  chart_ruin(question, findings);
  show_ruin(estimates, theories, findings);
  return std::ranges::max(estimates, {}, &RuinEstimate::paths).paths;
}

}  // namespace cramer
