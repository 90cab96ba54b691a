#include "studies/graduation/graduation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "input/readers/read_design.hpp"
#include "input/tables/unexposed.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"
#include "numerics/special_functions.hpp"
#include "studies/common/checks.hpp"
#include "studies/graduation/adequacy.hpp"
#include "studies/graduation/coverage.hpp"

namespace cramer {
namespace {

struct GraduationSpec {
  Mortality mortality;
  AgeCurve curve;
  bool one_dispersion;
  std::optional<double> simulated_ratio;
  Simulation simulation;
};

double dispersion_of(const GraduationSpec& spec, const Graduation& graduation) {
  return spec.one_dispersion ? graduation.dispersion() : 1;
}

std::string why_no_fit(const Mortality& data) {
  const std::size_t ages = positive_rows(data.deaths).size();
  const std::size_t coefficients = data.design.columns();
  if (ages == 0)
    return "There are no deaths at any age, so no force of mortality can be fitted. Check data.deaths.";
  if (ages < coefficients)
    return fmt::format("There are deaths at {} of the ages, too few for {} coefficients. Lower the degree.",
                       ages, coefficients);
  return fmt::format("The likelihood has no maximum. Lower the degree{}.",
                     data.link.power == 0 ? "" : ", or use the log link");
}

void report_fit(const GraduationSpec& spec, std::string_view model, const Graduation& graduation,
                Findings& findings) {
  const GlmFit& fit = graduation.fit;
  for (const Parameter& parameter : fit.parameters(spec.mortality.design, dispersion_of(spec, graduation)))
    add_estimate(findings, model, parameter);
  if (!fit.converged) return findings.warn(model, why_no_fit(spec.mortality));
  add_estimate(findings, model, {"deviance", fit.deviance});
  add_estimate(findings, model, {"dispersion", graduation.dispersion()});
  if (fit.df > 0)
    add_test(findings, "chi_square", TestResult::chi_square(fit.pearson, fit.df), {{"model", model}});
}

/// The paper's table 6.2: actual against expected deaths, or in the dual model against expected exposure.
void report_diagnostics(const GraduationSpec& spec, const Graduation& graduation, bool dual,
                        Findings& findings) {
  const Mortality& data = spec.mortality;
  const double dispersion = dispersion_of(spec, graduation);
  const double reach = spec.one_dispersion ? student_point(graduation.fit.df) : z_95;
  for (std::size_t k = 0; graduation.fit.converged && k < graduation.rows.size(); ++k) {
    const std::size_t i = graduation.rows[k];
    const double mean = graduation.fit.means[k];
    const double actual = dual ? data.exposures[i] : data.deaths[i];
    const double expected = mean * (dual ? data.deaths[i] : data.exposures[i]);
    const double sd = std::sqrt(dispersion * data.variance_ratios[i] *
                                (dual ? square(expected) / data.deaths[i] : expected));
    const Vector row = data.design.row(i);
    const double force = dual ? 1 / mean : mean;
    const double error =
        std::abs(data.link.slope(force)) * std::sqrt(dispersion * dot(row, graduation.fit.covariance * row));
    const double spread = std::exp(reach * error / force);
    // The chance of dying within a year, at a constant force.
    const auto q = [](double own) { return -std::expm1(-own); };
    findings.table(dual ? "dual_diagnostics" : "diagnostics")
        .add({{"age", spec.curve.ages[i]},
              {"exposure", data.exposures[i]},
              {"deaths", data.deaths[i]},
              {"crude_force", data.deaths[i] / data.exposures[i]},
              {"force", force},
              {"force_std_error", error},
              {"ci_low", force / spread},
              {"ci_high", force * spread},
              {"expected", expected},
              {"deviation", actual - expected},
              {"sd", sd},
              {"z", (actual - expected) / sd},
              {"percent", 100 * actual / expected},
              {"q_x", q(force)},
              {"q_x_ci_low", q(force / spread)},
              {"q_x_ci_high", q(force * spread)}});
  }
}

void run(const GraduationSpec& spec, Scheduler& scheduler, Findings& findings) {
  const Mortality& data = spec.mortality;
  const Graduation poisson = graduate(data, Graduator::poisson);
  const Graduation dual = graduate(data, Graduator::dual_gamma);
  const Graduation twin = graduate(data, Graduator::poisson_with_deaths);
  report_fit(spec, "poisson", poisson, findings);
  report_fit(spec, "dual_gamma", dual, findings);
  if (dual.rows.size() < poisson.rows.size()) {
    report_fit(spec, "poisson_with_deaths", twin, findings);
    findings.note("dual_gamma",
                  fmt::format("Like poisson_with_deaths, it leaves out ages without a death, here {}.",
                              poisson.rows.size() - dual.rows.size()));
  }
  if (spec.simulation.check && dual.fit.converged && twin.fit.converged) {
    double gap = 0;
    for (std::size_t k = 0; k < dual.rows.size(); ++k)
      gap = std::max(gap, std::abs(dual.fit.means[k] * twin.fit.means[k] - 1));
    findings.check(
        check_exact("greatest relative gap between the two models, on the ages with deaths", gap, {0, 1e-6}));
  }
  report_adequacy(data, spec.curve, poisson, spec.one_dispersion, findings);
  report_diagnostics(spec, poisson, false, findings);
  report_diagnostics(spec, dual, true, findings);
  findings.show("The fitted coefficients", "estimates");
  findings.show("Tests of the fit", "tests");
  findings.show("Deaths against those expected", "diagnostics",
                {"age", "exposure", "force", "q_x", "deaths", "expected", "deviation", "sd", "z", "percent"});
  findings.show("The dual model: exposure against that expected", "dual_diagnostics",
                {"age", "deaths", "force", "exposure", "expected", "deviation", "sd", "z", "percent"});
  findings.chart({.title = "Force of mortality",
                  .table = "diagnostics",
                  .x = "age",
                  .lines = {"force"},
                  .points = {"crude_force"},
                  .band = {"ci_low", "ci_high"},
                  .y_label = "force of mortality",
                  .log_y = true});
  if (!poisson.fit.converged) return;

  Mortality truth = data;
  if (spec.simulated_ratio || std::ranges::max(data.variance_ratios) == 1) {
    const double ratio = spec.simulated_ratio.value_or(
        spec.one_dispersion && poisson.dispersion() > 1 ? poisson.dispersion() : 1.5);
    std::ranges::fill(truth.variance_ratios, ratio);
    findings.note("coverage", fmt::format("The simulated duplicates have a variance ratio of {:.4g}; "
                                          "graduation.simulated_variance_ratio sets it.",
                                          ratio));
  }
  simulate_coverage(truth, poisson, spec.simulation.effort, scheduler, findings);
}

void keep_ages(DataFile& file, const Section& keys) {
  const Vector range = keys.numbers("ages", Range::any().or_inf(), 2);
  if (range.size() != 2 || range[0] > range[1])
    keys.fail("ages", "this is not a range.", "Give the first and the last age, such as [60, 90].");
  // An open group such as 110+ need not be read to be left out.
  const std::size_t column = file.column("age");
  const Vector ages = NumberColumn(file.cells(), column, file.keys()).guess();
  std::vector<std::size_t> outside;
  for (std::size_t row = 0; row < ages.size(); ++row) {
    const std::string_view cell = file.cells().cell(row, column);
    const double age = cell.ends_with('+')
                           ? parse_numeral(cell.substr(0, cell.size() - 1), '.').value_or(ages[row])
                           : ages[row];
    if (age < range[0] || age > range[1]) outside.push_back(row);
  }
  if (outside.size() == ages.size())
    keys.fail("ages", fmt::format("no row has an age from {} to {}.", range[0], range[1]),
              "Widen the range.");
  if (!outside.empty())
    keys.scenario().remark(fmt::format("Left out: {} outside the ages {} to {}.",
                                       count_of(outside.size(), "row"), range[0], range[1]));
  file.leave_out(outside);
}

Job prepare_graduation(const Section& root) {
  const Section keys = root.optional_section("graduation");
  keys.allow(
      {"ages", "degree", "center", "scale", "link", "power", "dispersion", "simulated_variance_ratio"});
  DataFile file(root.section("data"), {"age", "exposure", "deaths", "variance_ratio"});
  if (keys.has("ages")) keep_ages(file, keys);
  leave_out_unexposed(file, "exposure", "deaths");
  const Vector ages = file.numbers("age", Range::any());
  const bool power = keys.choice_or_first("link", {"log", "power"}) == 1;
  if (!power && keys.has("power"))
    keys.fail("power", "a power is given, but the link is log.", "Set link = \"power\".");
  const AgeCurve curve{ages, keys.number("center", Range::any(), 70),
                       keys.number("scale", Range::positive(), 50), keys.count("degree", 0, 10, 1)};
  GraduationSpec spec{
      {curve.design(), Link{power ? keys.between("power", -10, 10) : 0},
       file.numbers("exposure", Range::non_negative()), file.numbers("deaths", Range::non_negative()),
       file.takes("variance_ratio") ? file.numbers_or_constant("variance_ratio", {1, 1000})
                                    : Vector(ages.size(), 1)},
      curve,
      keys.choice_or_first("dispersion", {"fixed", "estimated"}) == 1,
      keys.has("simulated_variance_ratio") ? std::optional(keys.between("simulated_variance_ratio", 1, 1000))
                                           : std::nullopt,
      {}};
  const Mortality& data = spec.mortality;
  if (std::reduce(data.deaths.begin(), data.deaths.end()) >
      2 * std::reduce(data.exposures.begin(), data.exposures.end()))
    file.keys().caution("deaths", "there are far more deaths than years of exposure.",
                        "Check that the columns are not swapped.");
  refuse_singular(data.design.select(positive_rows(data.exposures)), keys, "degree",
                  "Lower the degree, or set center and scale to suit the ages.");
  spec.simulation = read_simulation(root, affordable_paths(coverage_work(data), 1e4));
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace

Study graduation_study() {
  return {"graduation", {"data", "graduation"}, prepare_graduation, brief_graduation};
}

}  // namespace cramer
