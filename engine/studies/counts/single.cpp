// One column of claim counts.
#include <fmt/format.h>

#include <algorithm>

#include "studies/counts/analysis.hpp"

namespace cramer {
namespace {

/// Applies a test, then again to tables drawn from `null`.
void run_test(const SingleCounts& counts, std::string_view name, std::string_view model,
              const CountTest& test, const std::optional<Frequency>& null, Scheduler& scheduler,
              Findings& findings) {
  const TestResult result = test(counts.table);
  SimulatedP simulated;
  if (const std::vector<double> probabilities = null ? all_count_probabilities(*null) : std::vector<double>();
      !probabilities.empty()) {
    const TableDrawer drawer(probabilities);
    const double policies = TableMoments(counts.table).policies;
    simulated = simulate_p(scheduler, counts.effort, 3000.0 * static_cast<double>(counts.table.size()),
                           result.evidence, [&](Random& random) {
                             CountTable table;
                             drawer.draw(random, policies, table);
                             return test(table).evidence;
                           });
  }
  add_test(findings, name, result, Row{{"model", model}} + simulated.fields());
}

void report_model(const SingleCounts& counts, const CountModel& model, Scheduler& scheduler,
                  Findings& findings) {
  begin_stage(fmt::format("fitting {}", model.name));
  const CountFit fit = model.fit(counts.table);
  const std::vector<Parameter> parameters = describe_fit(model, fit, counts.table);
  report_fit(findings, model.name, parameters,
             fit.law ? log_likelihood(*fit.law, counts.table) : not_a_number, model.parameters, fit.remark);
  run_test(counts, "chi_square", model.name, make_fit_test(model, counts.options), fit.law, scheduler,
           findings);
  if (!fit.law) return;
  add_scenario_line(
      findings, model.name,
      "frequency = " + inline_table(name_of(model.family),
                                    std::span(parameters).first(static_cast<std::size_t>(model.parameters))));
  const std::vector<double> probabilities = count_probabilities(*fit.law, counts.table.size());
  const double policies = TableMoments(counts.table).policies;
  for (std::size_t n = 0; n < probabilities.size(); ++n) {
    if (n > 100 && counts.table[n] == 0 && policies * probabilities[n] < 0.01) continue;
    findings.table("fitted").add({{"model", model.name},
                                  {"claims", n},
                                  {"observed", counts.table[n]},
                                  {"expected", policies * probabilities[n]}});
  }
}

void report_tests(const SingleCounts& counts, Scheduler& scheduler, Findings& findings) {
  const TableMoments m(counts.table);
  Keys names{"overdispersion_score", "carriere_poisson", "carriere_gamma", "delaporte_likelihood_ratio"};
  if (counts.options.null) names.insert(names.end(), {"carriere_specified", "carriere_specified_moments"});
  for (const std::string_view name : names) {
    Frequency null = nearest_null(name, counts.options, {m.mean, m.variance});
    if (std::holds_alternative<MixedPoisson>(null) && !name.starts_with("carriere_specified"))
      null = fit_negative_binomial(counts.table).law.value_or(null);
    run_test(counts, name, "", make_count_test(name, counts.options, m.policies), null, scheduler, findings);
  }
}

/// Ruohonen's section 5. With p(n, t) the chance of n claims in t years, E(Λ | n, t) = (n + 1) p(n + 1, t)/(t
/// p(n, t)).
void report_premiums(const SingleCounts& counts, Findings& findings) {
  const CountFit fit = fit_delaporte(counts.table);
  if (!fit.law)
    return findings.note(
        "premiums", "There are none: without a Delaporte fit, a policy's claims say nothing about its risk.");
  const auto logs_after = [&](double years) {
    return log_count_probabilities(thinned(*fit.law, years).value_or(*fit.law), counts.premium_claims + 3);
  };
  for (const double t : counts.premium_years) {
    const std::vector<double> now = logs_after(t);
    const std::vector<double> later = logs_after(t + 1);
    for (std::size_t claims = 0; claims <= counts.premium_claims; ++claims) {
      const auto n = static_cast<double>(claims);
      const double premium = (n + 1) / t * std::exp(now[claims + 1] - now[claims]);
      const double second = (n + 1) * (n + 2) / square(t) * std::exp(now[claims + 2] - now[claims]);
      const auto further = [&](std::size_t more, double ways) {
        return ways * std::pow(t / (t + 1), n) * std::pow(t + 1, -static_cast<double>(more)) *
               std::exp(later[claims + more] - now[claims]);
      };
      findings.table("premiums")
          .add({{"years", t},
                {"claims", claims},
                {"premium", premium},
                {"relativity", premium / mean_count(*fit.law)},
                {"intensity_sd", std::sqrt(std::max(second - square(premium), 0.0))},
                {"p_none_next_year", further(0, 1)},
                {"p_one_next_year", further(1, n + 1)},
                {"p_two_next_year", further(2, (n + 1) * (n + 2) / 2)}});
    }
  }
  findings.chart({.title = "Premium after years and claims, against the portfolio's",
                  .table = "premiums",
                  .x = "years",
                  .lines = {"relativity"},
                  .series = {"claims"}});
}

/// Ruohonen's section 7: if the model is true, α, tβ and γ/t do not depend on the length t.
void report_stability(const SingleCounts& counts, Findings& findings) {
  const CountModel& model = *std::ranges::find(count_models(), "delaporte", &CountModel::name);
  for (const CountGroup& group : counts.groups) {
    const CountFit fit = model.fit(group.table);
    const std::vector<Parameter> parameters = describe_fit(model, fit, group.table);
    const std::array factors{1.0, group.years, 1 / group.years};
    for (std::size_t i = 0; i < factors.size(); ++i) {
      findings.table("stability")
          .add({{"period", group.period},
                {"years", group.years},
                {"quantity", parameters[i].name},
                {"estimate", factors.at(i) * parameters[i].value},
                {"std_error", factors.at(i) * parameters[i].std_error},
                {"status", fit.remark.empty() && std::isnan(parameters[i].std_error)
                               ? std::string(name_of(FitStatus::no_standard_errors))
                               : fit.remark.text()}});
    }
  }
  findings.show("Delaporte's parameters for one year, which should be stable", "stability");
}

}  // namespace

void analyse(const SingleCounts& counts, Scheduler& scheduler, Findings& findings) {
  const TableMoments m(counts.table);
  for (const Parameter& figure : std::vector<Parameter>{{"policies", m.policies},
                                                        {"mean", m.mean, std::sqrt(m.variance / m.policies)},
                                                        {"variance", m.variance}}) {
    add_estimate(findings, "sample", figure, {{"status", ""}});
  }
  for (const std::size_t model : counts.models)
    report_model(counts, count_models()[model], scheduler, findings);
  for (const Parameter& moment : mixing_moments(counts.table, 5)) add_estimate(findings, "mixing", moment);
  report_tests(counts, scheduler, findings);
  report_premiums(counts, findings);
  if (!counts.groups.empty()) report_stability(counts, findings);
  findings.chart({.title = "Observed and fitted policies",
                  .table = "fitted",
                  .x = "claims",
                  .lines = {"expected"},
                  .points = {"observed"},
                  .series = {"model"},
                  .y_label = "policies",
                  .log_y = true});
}

}  // namespace cramer
