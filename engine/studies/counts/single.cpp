// One column of claim counts.
#include <fmt/format.h>

#include <algorithm>

#include "inference/counts/count_keys.hpp"
#include "studies/counts/analysis.hpp"
#include "studies/counts/fit_report.hpp"

namespace cramer {
namespace {

Contender report_model(const SingleCounts& counts, const CountModel& model, Scheduler& scheduler,
                       Findings& findings) {
  const CountExperience& experience = counts.experience;
  auto [fit, parameters, contender] = fit_and_report(model, experience, findings);
  contender.simulated_p_value = test_model(counts, model, fit, scheduler, findings).p_value;
  if (!fit.law) return contender;
  add_scenario_line(
      findings, model.name,
      "frequency = " + inline_table(name_of(model.family),
                                    std::span(parameters).first(static_cast<std::size_t>(model.parameters))));
  const CountTable table = merged(experience);
  const std::vector<double> probabilities = class_probabilities(*fit.law, experience, table.size());
  const double policies = policies_in(table);
  for (std::size_t n = 0; n < probabilities.size(); ++n) {
    if (n > 100 && table[n] == 0 && policies * probabilities[n] < 0.01) continue;
    findings.table("fitted").add({{"model", model.name},
                                  {"claims", n},
                                  {"observed", table[n]},
                                  {"expected", policies * probabilities[n]}});
  }
  return contender;
}

/// Ruohonen's section 5. With p(n, t) the chance of n claims in t years, E(Λ | n, t) = (n + 1) p(n + 1, t)/(t
/// p(n, t)).
void report_premiums(const SingleCounts& counts, Findings& findings) {
  const CountFit fit = fit_experience(count_model("delaporte"), counts.experience);
  if (!fit.law)
    return findings.note(
        "premiums", "There are none: without a Delaporte fit, a policy's claims say nothing about its risk.");
  const auto logs_after = [&](double years) {
    return log_count_probabilities(over_years(*fit.law, years), counts.premium_claims + 3);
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
  const CountModel& model = count_model("delaporte");
  for (const CountGroup& group : counts.groups) {
    const CountExperience own{{group.years, group.table}};
    const CountFit fit = fit_experience(model, own);
    for (const Parameter& parameter : describe_fit(model, fit, own)) {
      findings.table("stability")
          .add({{"period", group.period},
                {"years", group.years},
                {"quantity", parameter.name},
                {"estimate", parameter.value},
                {"std_error", parameter.std_error},
                {"status", fit.remark.empty() && std::isnan(parameter.std_error)
                               ? std::string(name_of(FitStatus::no_standard_errors))
                               : fit.remark.text()}});
    }
  }
  // Many groups are each too small to say anything.
  if (counts.groups.size() <= 12)
    findings.show("Delaporte's parameters for one year, which should be stable", "stability");
}

}  // namespace

void analyse(const SingleCounts& counts, Scheduler& scheduler, Findings& findings) {
  const YearlyMoments m(counts.experience);
  for (const Parameter& figure : std::vector<Parameter>{
           {"policies", m.policies}, {"mean", m.mean, m.mean_error()}, {"variance", m.variance()}})
    add_estimate(findings, "sample", figure, {{"status", ""}});
  std::vector<Contender> contenders;
  contenders.reserve(counts.models.size());
  for (const std::size_t model : counts.models)
    contenders.push_back(report_model(counts, count_models()[model], scheduler, findings));
  report_ranking(findings, contenders);
  for (const Parameter& moment : mixing_moments(counts.experience, 5))
    add_estimate(findings, "mixing", moment);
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
