#include "studies/reserve/reserve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_design.hpp"
#include "input/readers/read_triangle.hpp"
#include "studies/common/fitted.hpp"
#include "studies/reserve/simulation.hpp"

namespace cramer {
namespace {

struct Spec {
  Triangle triangle;
  Design design;
  Vector levels;
  std::vector<std::size_t> errors;
  Simulation simulation;
};

Row origin_field(const Triangle& triangle, std::size_t origin) {
  return {{"origin", origin < triangle.origins.size() ? triangle.origins[origin] : "total"}};
}

void report_chain_ladder(const Triangle& triangle, Findings& findings) {
  const ChainLadder ladder = chain_ladder(triangle);
  for (std::size_t origin = 0; origin < ladder.reserves.size(); ++origin)
    add_estimate(findings, "chain_ladder", {"reserve", ladder.reserves[origin], ladder.std_errors[origin]},
                 origin_field(triangle, origin));
  for (std::size_t j = 0; j < ladder.factors.size(); ++j) {
    findings.table("factors").add({{"development", triangle.developments[j]},
                                   {"estimate", ladder.factors[j]},
                                   {"std_error", ladder.factor_errors[j]}});
  }
  const auto unknown = [](double value) { return std::isnan(value); };
  if (const auto step = std::ranges::find_if(ladder.factors, unknown); unknown(ladder.reserves.back())) {
    findings.warn(
        "chain_ladder", "A development period starts from cumulative claims of 0, so it has no factor.",
        "development " + triangle.developments.at(static_cast<std::size_t>(step - ladder.factors.begin())));
  } else if (unknown(ladder.std_errors.back()) && ladder.has_negative_amount) {
    findings.note("chain_ladder",
                  "Mack's standard error is withheld where it rests on a negative cumulative amount.");
  } else if (unknown(ladder.std_errors.back())) {
    const std::size_t from = ladder.step_without_variance.value_or(0);
    findings.note(
        "chain_ladder",
        fmt::format(
            "Mack's standard error is withheld for origins that have yet to go from development {} to "
            "{}. Fewer than two origins make that step from an amount above 0, so it has no variance.",
            triangle.developments[from], triangle.developments[from + 1]));
  }
}

/// Says why, if the logarithms cannot be modelled.
bool allows_logarithms(const Spec& spec, Findings& findings) {
  const Triangle& triangle = spec.triangle;
  std::size_t cell = 0;
  for (std::size_t origin = 0; origin < triangle.known.size(); ++origin) {
    for (std::size_t j = 0; j < triangle.known[origin]; ++j) {
      if (triangle.amounts[cell++] > 0) continue;
      findings.warn("log models", "They are withheld, because an increment is zero or negative.",
                    fmt::format("origin {}, development {}: {}", triangle.origins[origin],
                                triangle.developments[j], triangle.amounts[cell - 1]));
    }
  }
  if (cell <= spec.design.columns())
    findings.warn("log models", "They are withheld, because no cell is left to estimate the variance.");
  return cell > spec.design.columns() && std::ranges::min(triangle.amounts) > 0;
}

void report_predictors(const Spec& spec, const LogLinear& model, const kernels::Simd& simd,
                       Findings& findings) {
  const Triangle& triangle = spec.triangle;
  Vector logs;
  for (const LogLinear::Cell& cell : model.known()) {
    const double value = logs.emplace_back(std::log(triangle.amounts[logs.size()]));
    findings.table("residuals")
        .add(origin_field(triangle, cell.origin) +
             Row{{"fitted", cell.log_mean}, {"residual", value - cell.log_mean}});
  }
  for (std::size_t origin = 0; origin <= triangle.origins.size(); ++origin) {
    const std::optional<std::size_t> part =
        origin < triangle.origins.size() ? std::optional(origin) : std::nullopt;
    const Vector reserves = model.predict(simd, logs, part);
    const double error = model.prediction_error(part);
    for (std::size_t k = 0; k < reserves.size(); ++k)
      add_estimate(findings, reserve_predictors.at(k), {"reserve", reserves[k], error},
                   origin_field(triangle, origin));
  }
  for (const Parameter& parameter : model.fit().parameters(spec.design, model.variance()))
    add_estimate(findings, "log_linear", parameter);
  add_estimate(findings, "log_linear",
               {"variance", model.variance(), model.variance() * std::sqrt(2 / model.fit().df)});
  findings.note("as_printed",
                "These follow the formulas printed by Doray (1997), and are there for comparison only.");
  findings.note("predictive",
                "Its mean exceeds the unbiased reserve, because drawing the coefficients adds to the mean of "
                "an exponential.");
}

void run(const Spec& spec, Scheduler& scheduler, Findings& findings) {
  report_chain_ladder(spec.triangle, findings);
  findings.show("The chain ladder, with Mack's standard error", "estimates",
                {"origin", "estimate", "std_error"}, {"model", "chain_ladder"});
  if (!allows_logarithms(spec, findings)) return;
  const LogLinear model(spec.triangle, spec.design);
  report_predictors(spec, model, scheduler.simd(), findings);
  const double work = reserve_work(spec.triangle);
  scheduler.expect(work * static_cast<double>(spec.simulation.effort.paths * (1 + spec.errors.size())));
  simulate_reserve(model, spec.levels, work, spec.simulation, scheduler, findings);
  for (const std::size_t law : spec.errors)
    simulate_predictors(spec.triangle, model, static_cast<ErrorLaw>(law), spec.simulation, scheduler,
                        findings);
  findings.show("The total reserve", "estimates", {"model", "quantity", "level", "estimate", "std_error"},
                {"origin", "total"});
  findings.show("The predictors on triangles simulated from the fit", "predictors",
                {"errors", "model", "bias", "bias_std_error", "relative_bias", "mean_squared_error"});
  findings.chart({.title = "Predictive distribution of the reserve",
                  .table = "distribution",
                  .x = "level",
                  .lines = {"estimate"},
                  .band = {"ci_low", "ci_high"},
                  .y_label = "future claims"});
  findings.chart({.title = "Residuals",
                  .table = "residuals",
                  .x = "fitted",
                  .points = {"residual"},
                  .x_label = "fitted logarithm"});
}

Job prepare(const Section& root) {
  const Section keys = root.optional_section("reserve");
  keys.allow({"model", "levels", "errors"});
  const Triangle triangle = read_triangle(root.section("data"));
  Spec spec{triangle, triangle_design(triangle, keys.choice_or_first("model", {"effects", "zehnwirth"}) == 1),
            keys.numbers_or("levels", Range::probability(), {0.75, 0.99, 0.995}),
            keys.choices_or_all("errors", error_laws),
            read_simulation(root, affordable_paths(4 * reserve_work(triangle), 1e5))};
  refuse_singular(spec.design.select(first_positions(triangle.amounts.size())), keys, "model",
                  "Use model = \"effects\".");
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace

Study reserve_study() { return {"reserve", {"data", "reserve"}, prepare}; }

}  // namespace cramer
