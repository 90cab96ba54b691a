#include "studies/power/power.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/text/text.hpp"
#include "studies/common/checks.hpp"
#include "studies/power/experiment.hpp"

namespace cramer {
namespace {

constexpr double max_series = 1e6;
constexpr double max_policies = 1e12;

/// Added to the evidence before it is binned, so that buckets near 0 are not needlessly fine.
constexpr double evidence_offset = 16;

struct PowerSpec {
  std::vector<std::string_view> tests;
  std::vector<Truth> truths;
  std::vector<double> sample_sizes;
  double alpha;
  std::optional<double> target_power;
  ExperimentOptions options;
  Effort effort;
};

struct VerdictSums {
  double rejected = 0;
  double undefined = 0;
};

/// A replication whose statistic is undefined counts as not rejecting.
struct Outcome {
  double replications;
  double undefined;
  Estimate rate;
  SampleTail evidence;
};

Outcome run_experiment(Scheduler& scheduler, const Experiment& experiment, const Effort& effort,
                       double alpha) {
  Replications replications{
      effort, experiment.work, sums_in<VerdictSums>, 1,
      [&](Random& random, std::span<double> sums, std::span<double> values) {
        const TestResult result = experiment.run(random);
        add_record(sums, VerdictSums{result.defined() && result.p_value <= alpha ? 1.0 : 0.0,
                                     result.defined() ? 0.0 : 1.0});
        values.front() = result.defined() ? std::max(result.evidence + evidence_offset, 1.0) : 0;
      }};
  const auto rate = [](const Tally& tally) {
    return proportion(read_record<VerdictSums>(tally.sums).rejected, static_cast<double>(tally.paths));
  };
  if (effort.relative_error > 0)
    replications.target = [&](const Tally& tally) { return rate(tally).growth_to(effort.relative_error); };
  const Tally tally = run_replications(scheduler, replications);
  return {static_cast<double>(tally.paths), read_record<VerdictSums>(tally.sums).undefined, rate(tally),
          sample_of(tally.histograms.front())};
}

struct Cell {
  Outcome truth;
  Outcome null;
  Estimate critical;
  Estimate corrected;
};

Cell run_cell(const PowerSpec& spec, std::string_view test, const Truth& truth, double size, Effort effort,
              Scheduler& scheduler) {
  Outcome real =
      run_experiment(scheduler, make_experiment(test, truth, false, size, spec.options), effort, spec.alpha);
  effort.key = effort.key.for_purpose(1);
  Outcome null =
      run_experiment(scheduler, make_experiment(test, truth, true, size, spec.options), effort, spec.alpha);
  const Estimate critical = null.evidence.value_at_risk(1 - spec.alpha);
  const auto power_above = [&](double value) {
    const auto [least, most] = real.evidence.count_above(std::max(value, 0.0));
    return proportion(std::round((least + most) / 2), real.replications);
  };
  // The critical value's own error counts too.
  const Estimate plain = power_above(critical.value);
  const double doubt =
      (power_above(critical.ci_low).value - power_above(critical.ci_high).value) / (2 * z_95);
  return {std::move(real), std::move(null),
          Estimate::normal(critical.value > 0 ? critical.value - evidence_offset : not_a_number,
                           critical.std_error),
          Estimate::normal(plain.value, std::hypot(plain.std_error, doubt))};
}

/// Off the nominal level means by more than a tenth of it, and beyond doubt.
std::string_view verdict_on(const Outcome& null, double alpha) {
  if (null.undefined == null.replications) return "unclear";
  const double count = std::round(null.rate.value * null.replications);
  if (check_proportion("", count, null.replications, {alpha}).p_value > 0.001)
    return null.rate.std_error > alpha / 8 || count == 0 ? "unclear" : "keeps its level";
  if (std::abs(null.rate.value - alpha) < alpha / 10) return "near its level";
  return null.rate.value > alpha ? "rejects too often" : "rejects too seldom";
}

void report_cell(const PowerSpec& spec, std::string_view test, const Truth& truth, double size,
                 const Cell& cell, Findings& findings) {
  const std::string_view verdict = verdict_on(cell.null, spec.alpha);
  findings.table("power").add(
      Row{{"test", test}, {"truth", truth.name}, {"sample_size", static_cast<std::int64_t>(size)}} +
      fields(cell.truth.rate) +
      Row{{"alpha", spec.alpha},
          {"size", cell.null.rate.value},
          {"size_std_error", cell.null.rate.std_error},
          {"verdict", verdict},
          {"critical_value", cell.critical.value},
          {"critical_value_std_error", cell.critical.std_error},
          {"corrected_power", cell.corrected.value},
          {"corrected_power_std_error", cell.corrected.std_error},
          {"paths", static_cast<std::int64_t>(cell.truth.replications)},
          {"undefined", static_cast<std::int64_t>(cell.truth.undefined)},
          {"undefined_under_null", static_cast<std::int64_t>(cell.null.undefined)}});
  const std::string where = fmt::format("{} at {}", test, size);
  if (verdict == "rejects too often")
    findings.warn("size",
                  "The test rejects a true hypothesis more often than alpha; go by corrected_power, or by "
                  "simulated p-values.",
                  where);
  if (cell.truth.undefined + cell.null.undefined > 0)
    findings.note(
        "undefined",
        "In some replications the statistic was undefined or a fit failed. They count as not rejecting.",
        where);
  note_precision(findings, spec.effort, cell.truth.rate.within(spec.effort.relative_error), where);
}

/// Bisects the logarithm of the size to 2%, with the same streams at every size.
void find_sample_size(const PowerSpec& spec, std::string_view test, const Truth& truth, double target,
                      Scheduler& scheduler, Findings& findings) {
  const bool series = kind_for(test) == 2;
  const Effort effort{spec.effort.key, std::min<std::uint64_t>(spec.effort.paths, series ? 2000 : 20'000), 0};
  const auto power_at = [&](double size) {
    scheduler.expect(
        2 * static_cast<double>(effort.paths) * make_experiment(test, truth, false, size, spec.options).work,
        fmt::format("trying a sample size of {}", size));
    return run_cell(spec, test, truth, size, effort, scheduler).corrected;
  };
  const double largest = series ? 1e5 : max_policies;
  double low = 4;
  double high = 16;
  while (high <= largest && power_at(high).value < target) high = 4 * (low = high);
  while (high <= largest && high > 1.02 * low + 1) {
    const double middle = std::round(std::sqrt(low * high));
    (power_at(middle).value < target ? low : high) = middle;
  }
  const bool reached = high <= largest;
  const Estimate power = reached ? power_at(high) : Estimate();
  findings.table("sample_sizes")
      .add({{"test", test},
            {"truth", truth.name},
            {"target_power", target},
            {"sample_size", reached ? high : not_a_number},
            {"corrected_power", power.value},
            {"corrected_power_std_error", power.std_error}});
  if (!reached)
    findings.note("sample_sizes", fmt::format("No size up to {} reaches the power.", low),
                  fmt::format("{}, {}", test, truth.name));
}

void run(const PowerSpec& spec, Scheduler& scheduler, Findings& findings) {
  std::vector<std::pair<std::string_view, const Truth*>> pairs;
  double work = 0;
  for (const std::string_view test : spec.tests) {
    for (const Truth& truth : spec.truths) {
      if (kind_for(test) != truth.law.index()) continue;
      pairs.emplace_back(test, &truth);
      for (const double size : spec.sample_sizes)
        work += 2 * static_cast<double>(spec.effort.paths) *
                make_experiment(test, truth, false, size, spec.options).work;
    }
  }
  scheduler.expect(work);
  for (const auto& [test, truth] : pairs) {
    for (const double size : spec.sample_sizes)
      report_cell(spec, test, *truth, size, run_cell(spec, test, *truth, size, spec.effort, scheduler),
                  findings);
  }
  for (const auto& [test, truth] : pairs) {
    if (spec.target_power) find_sample_size(spec, test, *truth, *spec.target_power, scheduler, findings);
  }
  findings.show(fmt::format("Rejection rates at the level {}, and the real size under each test's hypothesis",
                            spec.alpha),
                "power",
                {"test", "truth", "sample_size", "estimate", "std_error", "size", "verdict",
                 "corrected_power", "undefined"});
  findings.show("Sample sizes that reach the size-corrected power", "sample_sizes");
  findings.chart({.title = "Power",
                  .table = "power",
                  .x = "sample_size",
                  .lines = {"estimate", "corrected_power", "size"},
                  .band = {"ci_low", "ci_high"},
                  .panels = {"test", "truth"},
                  .y_label = "rejection rate",
                  .log_x = true});
}

/// Each test needs a truth of its kind, and each truth a test.
void match_tests(const Section& keys, const PowerSpec& spec) {
  constexpr std::array<std::string_view, 3> kinds{
      "a frequency", "a pair of counts, written { x = ..., y = ..., shock = ... }", "a severity"};
  for (const std::string_view test : spec.tests) {
    if (std::ranges::none_of(spec.truths,
                             [&](const Truth& truth) { return truth.law.index() == kind_for(test); })) {
      keys.fail("truth", fmt::format("no truth suits the test {}.", test),
                fmt::format("Give {}.", kinds.at(kind_for(test))));
    }
    if (test.starts_with("carriere_specified") && !spec.options.tests.null) {
      keys.fail("test", fmt::format("{} needs a fully given hypothesis.", test),
                "Give its frequency as power.null.");
    }
    if (kind_for(test) == 2 && std::ranges::max(spec.sample_sizes) > max_series) {
      keys.fail("sample_size",
                fmt::format("{} draws each observation, and the limit is {}.", test, max_series),
                "Lower the sample size.");
    }
  }
  for (const Truth& truth : spec.truths) {
    if (std::ranges::none_of(spec.tests,
                             [&](std::string_view test) { return truth.law.index() == kind_for(test); })) {
      keys.fail("truth", fmt::format("no test applies to the truth {}.", quote(truth.name)),
                "Add a test for it, or remove it.");
    }
    for (const std::string_view test : spec.tests) {
      if (kind_for(test) != truth.law.index() || can_draw_null(test, truth, spec.options)) continue;
      keys.fail("truth",
                fmt::format("matched to {}, the hypothesis of {} reaches beyond a million claims a policy.",
                            quote(truth.name), test),
                "Give the claims of one policy, not of the portfolio.");
    }
  }
}

Job prepare_power(const Section& root) {
  const Section keys = root.section("power");
  Keys allowed = CountTestOptions::keys();
  allowed.insert(allowed.end(), {"test", "truth", "sample_size", "alpha", "target_power", "model"});
  keys.allow(allowed);
  const Keys models = names_of(count_models());
  PowerSpec spec{{},
                 {},
                 keys.numbers("sample_size", Range::count(4, max_policies), 1000),
                 keys.number("alpha", {1e-6, 0.5}, 0.05),
                 {},
                 {CountTestOptions(keys), keys.has("null") && !keys.has("model")
                                              ? nullptr
                                              : &count_models()[keys.choice_or_first("model", models)]},
                 read_simulation(root, 100'000).effort};
  for (const std::size_t test : keys.choices("test", power_tests()))
    spec.tests.push_back(power_tests()[test]);
  for (const Section& truth : keys.sections("truth", 1000)) spec.truths.push_back(read_truth(truth));
  if (keys.has("target_power")) spec.target_power = keys.between("target_power", spec.alpha, 0.999);
  match_tests(keys, spec);
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace

Study power_study() { return {"power", {"power"}, prepare_power, brief_power}; }

}  // namespace cramer
