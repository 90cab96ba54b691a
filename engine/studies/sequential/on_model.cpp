// The sequential test on simulated cohorts.
#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_portfolio.hpp"
#include "model/claim_process.hpp"
#include "studies/common/fitted.hpp"
#include "studies/sequential/cohorts.hpp"

namespace cramer {
namespace {

constexpr double max_frequency = 1e8;

void report_stopping_times(const Tally& tally, Findings& findings) {
  const auto n = static_cast<double>(tally.paths);
  double stopped = 0;
  for (std::size_t period = 1; period * sums_in<PeriodSums> <= tally.sums.size() && stopped < n; ++period) {
    const auto own = read_record<PeriodSums>(tally.sums, period - 1);
    stopped += own.full + own.partial;
    const Estimate by_now = proportion(stopped, n);
    findings.table("stopping_time")
        .add({{"periods", period},
              {"p_full", own.full / n},
              {"p_partial", own.partial / n},
              {"p_decided", by_now.value},
              {"p_decided_std_error", by_now.std_error}});
  }
  findings.chart({.title = "The stopping time",
                  .table = "stopping_time",
                  .x = "periods",
                  .lines = {"p_decided"},
                  .y_label = "probability of a decision by then"});
}

void run(const CohortSpec& spec, Scheduler& scheduler, Findings& findings) {
  const SequentialRule& rule = spec.rule;
  const auto add = [&](const char* quantity, const Estimate& estimate) {
    add_estimate(findings, rule.name, quantity, estimate);
  };
  const std::array edges{square(rule.design.null_eta()) / spec.eta_squared(),
                         square(rule.design.full_eta()) / spec.eta_squared()};
  double work = spec.frequency + 30 + (spec.error_rates ? edges[0] + edges[1] + 60 : 0);
  for (const double frequency : spec.frequencies) work += frequency + 30;
  scheduler.expect(static_cast<double>(spec.effort.paths) * work);

  const Cohorts cohorts(spec);
  const Tally tally = cohorts.run(spec.frequency, scheduler);
  const CohortSummary own(tally);
  note_precision(findings, spec.effort, cohorts.growth_needed(tally) <= 1);
  add("eta", {std::sqrt(spec.frequency * spec.eta_squared())});
  add("variance", {statistic_variance(raw_moments(spec.claim))});
  if (!std::isnan(rule.variance)) add("boundary_variance", {rule.variance});
  add("frequency_for_full_credibility", {edges[1]});
  add("p_full", own.full);
  add("p_partial", own.partial);
  add("p_undecided", own.undecided);
  add("mean_periods", own.periods);
  add("repeated_test_p_full", own.repeated);
  report_stopping_times(tally, findings);

  if (spec.error_rates) {
    const CohortSummary undeserving(cohorts.run(edges[0], scheduler));
    const CohortSummary deserving(cohorts.run(edges[1], scheduler));
    add("type_1_error", undeserving.full);
    add("type_1_mean_periods", undeserving.periods);
    add("type_2_error", deserving.partial);
    add("type_2_mean_periods", deserving.periods);
    add("repeated_test_type_1_error", undeserving.repeated);
    if (undeserving.full.ci_low > rule.design.alpha)
      findings.warn(
          "type_1_error",
          fmt::format("Undeserved full credibility is granted {:.1f}% of the time, more than alpha.",
                      100 * undeserving.full.value));
    if (deserving.partial.ci_low > rule.design.beta)
      findings.warn("type_2_error",
                    fmt::format("Deserved full credibility is denied {:.1f}% of the time, more than beta.",
                                100 * deserving.partial.value));
    if (undeserving.undecided.value > 0.05)
      findings.warn("type_1_error, type_2_error",
                    "Many borderline cohorts are undecided at max_periods, so the errors of an endless test "
                    "are higher.");
  }
  for (const double frequency : spec.frequencies) {
    const CohortSummary point(cohorts.run(frequency, scheduler));
    findings.table("operating_characteristic")
        .add(Row{{"frequency", frequency}, {"eta", std::sqrt(frequency * spec.eta_squared())}} +
             fields(point.full) +
             Row{{"p_partial", point.partial.value},
                 {"p_undecided", point.undecided.value},
                 {"mean_periods", point.periods.value},
                 {"mean_periods_std_error", point.periods.std_error},
                 {"repeated_test_p_full", point.repeated.value}});
  }
  findings.note(
      "repeated_test_p_full",
      fmt::format("The fixed-sample test at level alpha is repeated in each of the first {} periods.",
                  spec.repeat_periods));
  findings.show(fmt::format("The test on simulated cohorts, for up to {} periods", rule.max_periods),
                "estimates");
  findings.show(
      "The chance of full credibility by frequency", "operating_characteristic",
      {"frequency", "eta", "estimate", "std_error", "p_undecided", "mean_periods", "repeated_test_p_full"});
  findings.chart({.title = "Operating characteristic",
                  .table = "operating_characteristic",
                  .x = "frequency",
                  .lines = {"estimate", "repeated_test_p_full"},
                  .band = {"ci_low", "ci_high"},
                  .y_label = "probability of full credibility"});
}

}  // namespace

Job prepare_on_model(const Section& root) {
  const Section keys = root.optional_section("sequential");
  keys.allow(rule_keys_with({"frequencies", "repeat_periods"}));
  const Portfolio portfolio = read_portfolio(root, Arrivals::yearly_counts);
  const std::vector<Section> lines = root.sections("line", max_lines);
  std::size_t heaviest = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!std::holds_alternative<Poisson>(portfolio.lines[i].frequency))
      lines[i].fail("frequency", "the test and its variance assume Poisson claim counts.",
                    "Use family = \"poisson\".");
    if (extent(portfolio.lines[i].severity).moment_limit <
        extent(portfolio.lines[heaviest].severity).moment_limit)
      heaviest = i;
  }
  const EventSource pooled = make_claim_process(portfolio).sources.front();
  const Simulation simulation = read_simulation(root, 10'000);
  CohortSpec spec{read_rule(keys, &pooled.claims.front(), lines[heaviest], {"model", 1000}),
                  pooled.claims.front(),
                  pooled.background,
                  keys.numbers_or("frequencies", {1e-6, max_frequency}, {}),
                  0,
                  simulation.effort,
                  simulation.check};
  spec.repeat_periods = keys.count("repeat_periods", 1, static_cast<double>(spec.rule.max_periods),
                                   std::min<std::uint64_t>(spec.rule.max_periods, 10));
  if (const double most = std::max(spec.frequency, square(spec.rule.design.full_eta()) / spec.eta_squared());
      most > max_frequency) {
    root.fail(
        "line",
        fmt::format("a period would have about {:.3g} claims, and the limit is {:g}.", most, max_frequency),
        "Lower the frequency, or ask for less precision.");
  }
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace cramer
