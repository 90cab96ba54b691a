#include "studies/ruin/reports.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "analytic/courses/course_numerics.hpp"
#include "execution/parallel.hpp"
#include "simulate/courses/derivatives.hpp"
#include "studies/common/checks.hpp"

namespace cramer {
namespace {

/// Fewer courses than this behind a derivative make a doubtful interval.
constexpr double least_telling = 50;

struct Sensitivity {
  std::string_view parameter;
  std::string_view line;
  Derivative derivative;
  /// The numeric probability of ruin after a change in the parameter. Empty if that cannot be made.
  std::function<Numeric(double)> ruin_after{};
  double step = 0;
  Numeric numeric = Numeric::missing(WhyMissing::unsupported);
};

/// A central difference. If ψ changes by a factor exp(2x) across it, it is off by about x²/6.
Numeric difference(const Sensitivity& sensitivity, bool is_exact) {
  const double step = sensitivity.step / (is_exact ? 10 : 3);
  const Numeric above = sensitivity.ruin_after(step);
  const Numeric below = above.why_missing == WhyMissing::none ? sensitivity.ruin_after(-step) : above;
  Numeric slope = (above - below) * (0.5 / step);
  slope.error +=
      std::abs(slope.value) * (square(std::log(above.value / below.value)) / 4 + (is_exact ? 1e-5 : 1e-3));
  return slope.error < 0.1 * std::abs(slope.value) ? slope : Numeric::missing(WhyMissing::below_noise);
}

std::vector<Sensitivity> list_sensitivities(const Cedant& cedant, const RuinCell& cell,
                                            const RuinDerivatives& found, double budget) {
  const auto ruin_with = [&cedant, cell, budget](const std::function<void(Portfolio&)>& change,
                                                 double more_premium, double more_surplus) {
    Portfolio portfolio = cedant.portfolio;
    if (change) change(portfolio);
    for (const Layer& layer : cedant.programme.layers) more_premium += even_premium(layer);
    return numeric_ruin(
        make_cedant(portfolio, cedant.programme, cedant.rules, cedant.cover.net_premium + more_premium),
        cell.initial_surplus + more_surplus, cell.horizon, budget);
  };
  std::vector<Sensitivity> all;
  for (std::size_t line = 0; line < cedant.portfolio.lines.size(); ++line) {
    const Line& own = cedant.portfolio.lines[line];
    Sensitivity& frequency = all.emplace_back(Sensitivity{"frequency", own.name, found.frequencies[line]});
    const auto* poisson = std::get_if<Poisson>(&own.frequency);
    if (poisson == nullptr || own.source != Source::counts || !(frequency.derivative.telling > 0)) continue;
    // A step that moves ruin about as far as the premium's does.
    frequency.step = std::min(
        std::abs(found.premium_step * found.premium_rate.value.value / frequency.derivative.value.value),
        0.02 * poisson->mean);
    frequency.ruin_after = [=](double step) {
      return ruin_with(
          [=](Portfolio& portfolio) { std::get<Poisson>(portfolio.lines[line].frequency).mean += step; }, 0,
          0);
    };
  }
  all.push_back({"premium_rate", "", found.premium_rate, [=](double step) { return ruin_with({}, step, 0); },
                 found.premium_step});
  all.push_back({"initial_surplus", "", found.initial_surplus, {}, found.surplus_step});
  if (cell.initial_surplus >= found.surplus_step &&
      cell.initial_surplus + found.surplus_step <= cedant.rules.barrier)
    all.back().ruin_after = [=](double step) { return ruin_with({}, 0, step); };
  return all;
}

RuinDerivatives find_derivatives(Scheduler& scheduler, const CoursePlanner& planner, const RuinCell& cell,
                                 Findings& findings) {
  const std::size_t lines = planner.cedant().portfolio.lines.size();
  if (planner.known_outcome(cell.initial_surplus, cell.horizon)) {
    findings.note("sensitivities",
                  "Ruin is certain or impossible, and small changes are taken to leave it so.", label(cell));
    return {
        0, std::vector<Derivative>(lines, {Estimate::exact(0)}), {Estimate::exact(0)}, {Estimate::exact(0)}};
  }
  const CoursePlanner::Plan plan = planner.plan(scheduler, cell);
  return ruin_derivatives(scheduler, plan.law, cell, plan.log_scale, planner.pilot(9),
                          planner.effort(CoursePurpose::sensitivities));
}

void assess(const Sensitivity& sensitivity, const RuinCell& cell, Findings& findings) {
  const auto& [value, telling] = sensitivity.derivative;
  const std::string where =
      fmt::format("{}{}{} at {}", sensitivity.parameter, sensitivity.line.empty() ? "" : " of ",
                  sensitivity.line, label(cell));
  if (std::isnan(value.value)) {
    findings.note(
        "frequency",
        "A line has this derivative only if it has claims, which come singly from a Poisson process, mixed "
        "or not, and beside no copula or replayed table.",
        sensitivity.line);
  } else if (telling == 0) {
    findings.note("sensitivities",
                  "The change moved no path into ruin or out of it, so there is no interval.", where);
  } else if (telling < least_telling) {
    findings.warn("sensitivities",
                  "A few paths carry the estimate, so its standard error may be too small. Spend more paths.",
                  where);
  } else if (!std::isnan(sensitivity.numeric.value)) {
    findings.check(check_leaning("derivative in " + where, value,
                                 {sensitivity.numeric.value, sensitivity.numeric.error}));
  }
}

void add_cell(const RuinQuestion& question, const CoursePlanner& planner, const RuinCell& cell,
              Scheduler& scheduler, Findings& findings) {
  const Cedant& cedant = planner.cedant();
  const RuinDerivatives found = find_derivatives(scheduler, planner, cell, findings);
  const std::size_t values = 2 * (cedant.portfolio.lines.size() + 2) * question.initial_surpluses.size() *
                             question.horizons.size() * question.cedants.size();
  std::vector<Sensitivity> all = list_sensitivities(cedant, cell, found, numeric_budget_among(values) / 2);
  if (question.simulation.check && found.paths > 0) {
    begin_stage("numeric values");
    scheduler.attempt([&] {
      const bool is_exact =
          exact_ruin(cedant, cell.initial_surplus, cell.horizon).why_missing == WhyMissing::none &&
          cedant.rules.leave_ruin_plain();
      for_each_index(all.size(), [&](std::size_t i) {
        if (all[i].ruin_after && all[i].step > 0) all[i].numeric = difference(all[i], is_exact);
      });
    });
  }
  for (const Sensitivity& sensitivity : all) {
    if (found.paths > 0) assess(sensitivity, cell, findings);
    if (const Estimate& value = sensitivity.derivative.value;
        value.std_error > question.simulation.effort.relative_error * std::abs(value.value))
      note_precision(findings, question.simulation.effort, false, "sensitivities at " + label(cell));
    findings.table("sensitivities")
        .add(place_of(cell) +
             Row{{"line", sensitivity.line}, {"parameter", sensitivity.parameter}, {"paths", found.paths}} +
             fields(sensitivity.derivative.value, sensitivity.numeric));
  }
}

}  // namespace

void validate_sensitivities(const Section& root, const RuinQuestion& question) {
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    for (const double horizon : question.horizons) {
      const RuinCell cell = cedant.cell(std::ranges::max(question.initial_surpluses), horizon);
      if (const std::optional<Obstacle> obstacle = planner.obstacle(cell.initial_surplus, horizon))
        refuse_horizon(root, "the sensitivities at " + label(cell), *obstacle);
    }
  }
}

void report_sensitivities(const RuinQuestion& question, Scheduler& scheduler, Findings& findings) {
  findings.show("Partial derivatives of the probability of ruin, with their 95% intervals", "sensitivities",
                {"initial_surplus", "horizon", "retention", "parameter", "line", "estimate", "std_error",
                 "ci_low", "ci_high", "numeric"});
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    for (const double surplus : question.initial_surpluses) {
      for (const double horizon : question.horizons)
        add_cell(question, planner, cedant.cell(surplus, horizon), scheduler, findings);
    }
  }
}

}  // namespace cramer
