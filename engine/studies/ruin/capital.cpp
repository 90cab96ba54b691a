#include "studies/ruin/reports.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "analytic/courses/course_numerics.hpp"
#include "execution/parallel.hpp"
#include "studies/common/checks.hpp"
#include "studies/ruin/capital_search.hpp"

namespace cramer {
namespace {

std::string label(const Cedant& cedant, double probability, double horizon) {
  const std::string text = fmt::format("p = {:.9g}, t = {:.9g}", probability, horizon);
  return std::isinf(cedant.cover.retention) ? text
                                            : fmt::format("{}, M = {:.9g}", text, cedant.cover.retention);
}

void assess(const Cedant& cedant, const Capital& capital, const Numeric& numeric, const std::string& where,
            Findings& findings) {
  const Estimate& value = capital.value;
  if (std::isinf(value.value) && (capital.ruin.method == RuinMethod::exact || !is_thin(capital.ruin))) {
    findings.note("capital",
                  cedant.rules.has_barrier() ? "No capital is enough: what lies above the dividend barrier "
                                               "is paid out, and ruin from there is likelier than the target."
                                             : "No capital is enough: for lack of net profit, ultimate ruin "
                                               "is likelier than the target from any surplus.",
                  where);
  } else if (value.ci_high == 0) {
    findings.note("capital", "None is needed: ruin is rare enough from a surplus of 0.", where);
  } else if (is_thin(capital.ruin) || std::isinf(value.ci_high)) {
    findings.warn("capital",
                  "Too few paths carry the probability there: read the interval, and not the estimate. Spend "
                  "more paths.",
                  where);
  } else if (!std::isnan(numeric.value)) {
    // The interval may be lopsided, so the check takes the side towards the reference.
    const double side =
        numeric.value > value.value ? value.ci_high - value.value : value.value - value.ci_low;
    findings.check(check_normal("capital at " + where,
                                Estimate::normal(value.value, std::max(value.std_error, side / z_95)),
                                {numeric.value, numeric.error}));
  }
}

void add_curve(const Cedant& cedant, double horizon, const Capitals& found, Findings& findings) {
  for (std::size_t i = 0; i < found.levels.size(); ++i) {
    if (!is_thin(found.curve[i]) &&
        (i == 0 || found.curve[i].probability.value < found.curve[i - 1].probability.value))
      findings.table("ruin_curve")
          .add(place_of(cedant.cell(found.levels[i], horizon)) + fields(found.curve[i].probability));
  }
}

void add_capitals(const RuinQuestion& question, const CoursePlanner& planner, double horizon,
                  Scheduler& scheduler, Findings& findings) {
  const Cedant& cedant = planner.cedant();
  const Effort& effort = question.simulation.effort;
  const std::vector<double>& probabilities = question.target_probabilities;
  const Capitals found = find_capitals(scheduler, planner, probabilities, horizon);
  std::vector<Numeric> numerics(probabilities.size());
  begin_stage("numeric values");
  scheduler.attempt([&] {
    for_each_index(question.simulation.check ? numerics.size() : 0, [&](std::size_t i) {
      const double guess = found.capitals[i].value.value;
      const double budget =
          numeric_budget_among(numerics.size() * question.horizons.size() * question.cedants.size());
      if (guess > 0 && std::isfinite(guess))
        numerics[i] = numeric_capital(cedant, probabilities[i], horizon, guess, budget);
    });
  });
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    const Capital& capital = found.capitals[i];
    const std::string where = label(cedant, probabilities[i], horizon);
    assess(cedant, capital, numerics[i], where, findings);
    if (numerics[i].why_missing != WhyMissing::none)
      findings.note("capital's numeric",
                    "It needs a numeric probability of ruin that falls smoothly with the surplus.", where);
    const bool met = capital.value.ci_high == 0 || std::isinf(capital.value.value) ||
                     capital.value.within(effort.relative_error);
    if (!met) note_precision(findings, effort, false, where);
    findings.table("capital").add(Row{{"horizon", horizon},
                                      {"retention", cedant.cover.retention},
                                      {"probability", probabilities[i]},
                                      {"method", name_of(capital.ruin.method)},
                                      {"paths", capital.ruin.paths}} +
                                  fields(capital.value, numerics[i]) +
                                  Row{{"net_premium", cedant.cover.net_premium}} +
                                  (effort.relative_error > 0 ? Row{{"target_met", met}} : Row()));
  }
  add_curve(cedant, horizon, found, findings);
}

}  // namespace

void validate_capital(const Section& root, const RuinQuestion& question) {
  const double least = std::ranges::min(question.target_probabilities);
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    for (const double horizon : question.horizons) {
      if (const std::optional<Obstacle> obstacle = capital_obstacle(planner, least, horizon))
        refuse_horizon(root, "the capital at " + label(cedant, least, horizon), *obstacle);
    }
  }
}

void report_capital(const RuinQuestion& question, Scheduler& scheduler, Findings& findings) {
  findings.show("The capital that keeps ruin to each probability, with its 95% interval", "capital",
                {"horizon", "retention", "probability", "method", "paths", "estimate", "std_error", "ci_low",
                 "ci_high", "numeric"});
  findings.chart({.title = "Capital against the probability of ruin",
                  .table = "ruin_curve",
                  .x = "estimate",
                  .lines = {"initial_surplus"},
                  .series = {"horizon", "retention"},
                  .x_label = "probability of ruin",
                  .y_label = "capital",
                  .log_x = true,
                  .log_y = question.cedants.front().moment_limit() < 5});
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    for (const double horizon : question.horizons)
      add_capitals(question, planner, horizon, scheduler, findings);
  }
  if (findings.result().find("ruin_curve") == nullptr && question.target_probabilities.size() > 1)
    findings.chart({.title = "Capital against the probability of ruin",
                    .table = "capital",
                    .x = "probability",
                    .lines = {"estimate"},
                    .band = {"ci_low", "ci_high"},
                    .series = {"horizon", "retention"},
                    .y_label = "capital",
                    .log_x = true,
                    .log_y = true});
}

}  // namespace cramer
