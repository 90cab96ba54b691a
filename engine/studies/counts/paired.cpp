// Two columns of claim counts.
#include <fmt/format.h>

#include "studies/counts/analysis.hpp"
#include "studies/counts/fit_report.hpp"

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

using PairTest = std::function<TestResult(const PairExperience&)>;

/// `law_of` gives the probabilities of a group's cells, or none if they are too many to draw from.
SimulatedP bootstrap(const PairedCounts& counts, const Effort& effort,
                     const std::function<PairTable(const Exposed<PairTable>&)>& law_of, double observed,
                     const PairTest& test, Scheduler& scheduler) {
  if (effort.paths == 0) return {};
  const PairExperience like = pooled(counts.experience);
  std::vector<PairTable> laws;
  std::vector<TableDrawer> drawers;
  double cells = 0;
  for (const auto& group : like) {
    if (laws.emplace_back(law_of(group)).policies.empty()) return {};
    drawers.emplace_back(laws.back().policies);
    cells += static_cast<double>(group.table.policies.size());
  }
  return simulate_p(scheduler, effort, 1e4 * cells, observed, [&](Random& random) {
    PairExperience drawn;
    for (std::size_t i = 0; i < like.size(); ++i) {
      PairTable table{laws[i].rows, laws[i].columns, {}};
      drawers[i].draw(random, policies_in(like[i].table), table.policies, false);
      drawn.push_back({like[i].years, trimmed(table)});
    }
    return test(drawn).evidence;
  });
}

SimulatedP test_model(const PairedCounts& counts, const PairModel& model, const Portfolio& law,
                      Scheduler& scheduler, Findings& findings) {
  const auto test = [&](const PairExperience& sample) {
    const PairFit own = refit_experience(model, sample, law);
    return own.law ? pair_chi_square(sample, *own.law, model.parameters, counts.classes) : TestResult();
  };
  const TestResult result = pair_chi_square(counts.experience, law, model.parameters, counts.classes);
  const Effort effort{counts.effort.key, model.by_likelihood && model.parameters > 3 ? counts.vernic_paths
                                                                                     : counts.effort.paths};
  const SimulatedP simulated = bootstrap(
      counts, effort,
      [&](const Exposed<PairTable>& group) { return pair_law_table(over_years(law, group.years)); },
      result.evidence, test, scheduler);
  add_test(findings, "chi_square", result, Row{{"model", model.name}} + simulated.fields());
  return simulated;
}

Contender report_model(const PairedCounts& counts, const PairModel& model, Scheduler& scheduler,
                       Findings& findings) {
  const PairExperience& experience = counts.experience;
  auto [fit, parameters, contender] = fit_and_report(model, experience, findings);
  if (!fit.law) {
    add_test(findings, "chi_square", {}, Row{{"model", model.name}});
    return contender;
  }
  report_lines_to_paste(model, *fit.law, findings);
  contender.simulated_p_value = test_model(counts, model, *fit.law, scheduler, findings).p_value;

  const PairTable table = merged(experience);
  const std::vector<double> probabilities =
      cell_probabilities(*fit.law, experience, table.rows, table.columns);
  const double policies = policies_in(table);
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    findings.table("fitted").add({{"model", model.name},
                                  {"x", i / table.columns},
                                  {"y", i % table.columns},
                                  {"observed", table.policies[i]},
                                  {"expected", policies * probabilities[i]}});
  }
  return contender;
}

}  // namespace

void analyse(const PairedCounts& counts, Scheduler& scheduler, Findings& findings) {
  const PairMoments m(counts.experience);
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
  const TestResult independence = bivariate_independence(counts.experience);
  const SimulatedP simulated = bootstrap(
      counts, counts.effort, [](const Exposed<PairTable>& group) { return independent_margins(group.table); },
      independence.evidence, bivariate_independence, scheduler);
  add_test(findings, "bivariate_independence", independence, Row{{"model", ""}} + simulated.fields());
  std::vector<Contender> contenders;
  contenders.reserve(counts.models.size());
  for (const std::size_t model : counts.models)
    contenders.push_back(report_model(counts, pair_models()[model], scheduler, findings));
  report_ranking(findings, contenders);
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
