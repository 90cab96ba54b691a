// Two columns of claim counts.
#include <fmt/format.h>

#include "studies/counts/analysis.hpp"

namespace cramer {
namespace {

void report_lines_to_paste(const PairModel& model, const Portfolio& law, Findings& findings) {
  const auto frequency = [](const Frequency& part) {
    if (const auto* own = std::get_if<GeneralizedPoisson>(&part))
      return inline_table("generalized_poisson",
                          std::array<Parameter, 2>{{{"lambda", own->lambda}, {"theta", own->theta}}});
    return inline_table("poisson", std::array{Parameter{"mean", mean_count(part)}});
  };
  for (const Line& line : law.lines)
    add_scenario_line(findings, model.name,
                      fmt::format("frequency = {}  # of the line {}", frequency(line.frequency), line.name));
  for (const CommonShock& shock : law.shocks) {
    add_scenario_line(findings, model.name,
                      fmt::format(R"(common_shock = [{{ lines = ["x", "y"], frequency = {} }}])",
                                  frequency(shock.frequency)));
  }
  for (const CommonMixing& mixing : law.mixings) {
    add_scenario_line(
        findings, model.name,
        fmt::format(R"(common_mixing = [{{ lines = ["x", "y"], family = "{}", variance = {:.9g} }}])",
                    mixing.inverse_gaussian ? "inverse_gaussian" : "gamma", mixing.variance));
  }
}

/// The table without its empty last rows and columns.
PairTable trimmed(const PairTable& table) {
  PairTable result;
  for (std::size_t i = 0; i < table.policies.size(); ++i) {
    if (table.policies[i] > 0)
      result = {i / table.columns + 1, std::max(result.columns, i % table.columns + 1), {}};
  }
  for (std::size_t i = 0; i < result.rows * result.columns; ++i)
    result.policies.push_back(table.policies[i / result.columns * table.columns + i % result.columns]);
  return result;
}

SimulatedP bootstrap(const PairedCounts& counts, const PairTable& law, double observed,
                     const std::function<TestResult(const PairTable&)>& test, Scheduler& scheduler) {
  if (law.policies.empty()) return {};
  const TableDrawer drawer(law.policies);
  const double policies = PairMoments(counts.table).policies;
  return simulate_p(scheduler, counts.effort, 1e4 * static_cast<double>(counts.table.policies.size()),
                    observed, [&](Random& random) {
                      PairTable table{law.rows, law.columns, {}};
                      drawer.draw(random, policies, table.policies, false);
                      return test(trimmed(table)).evidence;
                    });
}

void report_model(const PairedCounts& counts, const PairModel& model, Scheduler& scheduler,
                  Findings& findings) {
  const PairTable& table = counts.table;
  const PairFit fit = model.fit(table);
  report_fit(findings, model.name, describe_fit(model, fit, table),
             fit.law ? log_likelihood(*fit.law, table) : not_a_number, model.parameters, fit.remark);
  if (!fit.law) return add_test(findings, "chi_square", {}, Row{{"model", model.name}});
  report_lines_to_paste(model, *fit.law, findings);

  const auto test = [&](const PairTable& sample) {
    const PairFit own = model.fit(sample);
    return own.law ? pair_chi_square(sample, *own.law, model.parameters, counts.classes) : TestResult();
  };
  const TestResult result = pair_chi_square(table, *fit.law, model.parameters, counts.classes);
  const bool slow = model.by_likelihood && model.parameters > 3;
  if (slow && result.defined())
    findings.note("simulated_p_value", "There is none for a fit that needs a search in six dimensions.",
                  model.name);
  add_test(findings, "chi_square", result,
           Row{{"model", model.name}} +
               (slow ? SimulatedP()
                     : bootstrap(counts, pair_law_table(*fit.law), result.evidence, test, scheduler))
                   .fields());

  const std::vector<double> probabilities = pair_probabilities(*fit.law, table.rows, table.columns);
  const double policies = PairMoments(table).policies;
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    findings.table("fitted").add({{"model", model.name},
                                  {"x", i / table.columns},
                                  {"y", i % table.columns},
                                  {"observed", table.policies[i]},
                                  {"expected", policies * probabilities[i]}});
  }
}

}  // namespace

void analyse(const PairedCounts& counts, Scheduler& scheduler, Findings& findings) {
  const PairMoments m(counts.table);
  for (const Parameter& figure : std::vector<Parameter>{{"policies", m.policies},
                                                        {"mean1", m.means[0]},
                                                        {"mean2", m.means[1]},
                                                        {"variance1", m.variances[0]},
                                                        {"variance2", m.variances[1]},
                                                        {"covariance", m.covariance},
                                                        {"moment_21", m.skew_moment}}) {
    add_estimate(findings, "sample", figure, {{"status", ""}});
  }
  findings.note("data", fmt::format("The count x, or 1, is the column {}; y, or 2, is {}.", counts.names[0],
                                    counts.names[1]));
  const TestResult independence = bivariate_independence(counts.table);
  add_test(findings, "bivariate_independence", independence,
           Row{{"model", ""}} + bootstrap(counts, independent_margins(counts.table), independence.evidence,
                                          bivariate_independence, scheduler)
                                    .fields());
  for (const std::size_t model : counts.models)
    report_model(counts, pair_models()[model], scheduler, findings);
  findings.chart({.title = "Observed and fitted policies",
                  .table = "fitted",
                  .x = "x",
                  .lines = {"expected"},
                  .points = {"observed"},
                  .series = {"model"},
                  .panels = {"y"},
                  .y_label = "policies",
                  .log_y = true});
}

}  // namespace cramer
