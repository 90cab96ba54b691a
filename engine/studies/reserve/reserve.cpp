#include "studies/reserve/reserve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "inference/reserving/influence.hpp"
#include "input/readers/read_design.hpp"
#include "input/readers/read_triangle.hpp"
#include "studies/common/fitted.hpp"
#include "studies/reserve/ladder.hpp"
#include "studies/reserve/simulation.hpp"

namespace cramer {
namespace {

struct ReserveSpec {
  RunOff run_off;
  Design design;
  std::vector<std::size_t> errors;
  ReserveQuestions questions;
};

/// Says why, if the logarithms cannot be modelled.
bool allows_logarithms(const ReserveSpec& spec, Findings& findings) {
  const Triangle& triangle = spec.run_off.triangle;
  std::size_t cell = 0;
  for (std::size_t origin = 0; origin < triangle.known.size(); ++origin) {
    for (std::size_t j = 0; j < triangle.known[origin]; ++j) {
      if (triangle.amounts[cell++] > 0) continue;
      findings.note("log models",
                    "They are withheld, because an increment is zero or negative. The odp models take those.",
                    fmt::format("origin {}, development {}: {}", triangle.origins[origin],
                                triangle.developments[j], triangle.amounts[cell - 1]));
    }
  }
  if (cell <= spec.design.columns())
    findings.note("log models", "They are withheld, because no cell is left to estimate the variance.");
  return cell > spec.design.columns() && std::ranges::min(triangle.amounts) > 0;
}

void report_predictors(const ReserveSpec& spec, const OriginRows& rows, const LogLinear& model,
                       const kernels::Simd& simd, Findings& findings) {
  const Triangle& triangle = spec.run_off.triangle;
  Vector logs;
  for (const LogLinear::Cell& cell : model.known()) {
    const double value = logs.emplace_back(std::log(triangle.amounts[logs.size()]));
    findings.table("residuals")
        .add(rows.field(cell.origin) + Row{{"fitted", cell.log_mean}, {"residual", value - cell.log_mean}});
  }
  for (std::size_t origin = 0; origin <= triangle.origins.size(); ++origin) {
    const std::optional<std::size_t> part =
        origin < triangle.origins.size() ? std::optional(origin) : std::nullopt;
    const Vector reserves = model.predict(simd, logs, part);
    const double error = model.prediction_error(part);
    for (std::size_t k = 0; k < reserves.size(); ++k)
      rows.add_reserve(reserve_predictors.at(k), origin, reserves[k], error);
  }
  for (const Parameter& parameter : model.fit().parameters(spec.design, model.variance()))
    add_estimate(findings, "log_linear", parameter);
  add_estimate(findings, "log_linear",
               {"variance", model.variance(), model.variance() * std::sqrt(2 / model.fit().df)});
  if (const std::optional<DrivingCell> cell = driving_logarithm(triangle, model))
    findings.warn(
        "log models",
        fmt::format("One cell drives them. Origin {}, development {} adds {:.8g}, where the other cells "
                    "suggest {:.4g}. It raises the variance of the logarithms from {:.3g} to {:.3g}. If it "
                    "stands in for 0, write 0, and go by chain_ladder and odp_bootstrap.",
                    triangle.origins[cell->origin], triangle.developments[cell->period], cell->amount,
                    cell->usual, cell->figure, model.variance()));
  findings.note("as_printed",
                "These follow the formulas printed by Doray (1997), and are there for comparison only.");
  findings.note("predictive",
                "Its mean exceeds the unbiased reserve, because drawing the coefficients adds to the mean of "
                "an exponential.");
}

void run(const ReserveSpec& spec, Scheduler& scheduler, Findings& findings) {
  const Triangle& triangle = spec.run_off.triangle;
  const Simulation& simulation = spec.questions.simulation;
  const OriginRows rows(spec.run_off, spec.questions.tail.factor, findings);
  findings.show("The chain ladder, with its errors of prediction", "origins");
  findings.show("Its factors, and the sums that they divide by", "factors");
  findings.show("The total reserve", "estimates", {"model", "quantity", "level", "estimate", "std_error"},
                {"origin", "total"});
  report_chain_ladder(spec.run_off, rows, findings);
  report_bootstrap(triangle, spec.questions, scheduler, findings);
  if (!allows_logarithms(spec, findings)) return;
  const LogLinear model(triangle, spec.design);
  report_predictors(spec, rows, model, scheduler.simd(), findings);
  const double work = reserve_work(triangle);
  scheduler.expect(work * static_cast<double>(simulation.effort.paths * (1 + spec.errors.size())));
  simulate_reserve(model, work, spec.questions, scheduler, findings);
  for (const std::size_t law : spec.errors)
    simulate_predictors(triangle, model, static_cast<ErrorLaw>(law), simulation, scheduler, findings);
  findings.show("The predictors on triangles simulated from the fit", "predictors",
                {"errors", "model", "bias", "bias_std_error", "relative_bias", "mean_squared_error"});
  findings.chart({.title = "Residuals",
                  .table = "residuals",
                  .x = "fitted",
                  .points = {"residual"},
                  .x_label = "fitted logarithm"});
}

Job prepare_reserve(const Section& root) {
  const Section keys = root.optional_section("reserve");
  keys.allow({"model", "levels", "errors", "tail_factor", "periods_a_year"});
  RunOff run_off = read_triangle(root.section("data"));
  run_off.periods_a_year = keys.count("periods_a_year", 1, 366, run_off.periods_a_year);
  const Triangle& triangle = run_off.triangle;
  const TailFactor tail{keys.number("tail_factor", {0.01, 100}, 1),
                        std::reduce(triangle.amounts.begin(), triangle.amounts.end())};
  if (tail.factor < 0.5 || tail.factor >= 2)
    keys.caution("tail_factor", fmt::format("this makes every ultimate {} times as large.", tail.factor),
                 "For 5% more, write 1.05.");
  if (tail.factor != 1)
    root.scenario().remark(
        fmt::format("Every ultimate is multiplied by the tail factor {}. It is taken as known, so the errors "
                    "grow by it and no more.",
                    tail.factor));
  ReserveSpec spec{run_off,
                   triangle_design(triangle, keys.choice_or_first("model", {"effects", "zehnwirth"}) == 1),
                   keys.choices_or_all("errors", error_laws),
                   {keys.numbers_or("levels", Range::probability(), {0.75, 0.99, 0.995}), tail,
                    read_simulation(root, affordable_paths(4 * reserve_work(triangle), 1e5))}};
  refuse_singular(spec.design.select(first_positions(triangle.amounts.size())), keys, "model",
                  "Use model = \"effects\".");
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace

Study reserve_study() { return {"reserve", {"data", "reserve"}, prepare_reserve, brief_reserve}; }

}  // namespace cramer
