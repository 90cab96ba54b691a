// The sequential test on simulated cohorts.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "input/read_portfolio.hpp"
#include "kernels/periods.hpp"
#include "model/claim_process.hpp"
#include "model/count_law.hpp"
#include "model/sampling.hpp"
#include "simulate/parallel.hpp"
#include "studies/common/fitted.hpp"
#include "studies/sequential/rule.hpp"

namespace cramer {
namespace {

constexpr double max_frequency = 1e8;

struct Spec {
  SequentialRule rule;
  Severity claim;
  double frequency = 0;
  std::vector<double> frequencies;
  std::uint64_t repeat_periods = 0;
  Effort effort;
  bool error_rates = true;

  /// η² for each claim a period.
  [[nodiscard]] double eta_squared() const {
    return square(mean(claim)) / limited_moment(claim, 2, infinity);
  }
};

/// Cohorts at one frequency. The sums are: those that the repeated test made fully credible, then the full
/// and the partial decisions of each period.
class Cohorts {
 public:
  explicit Cohorts(const Spec& spec)
      : spec_(spec),
        rule_(spec.rule),
        claims_(make_sampler(spec.claim)),
        estimated_(rule_.kind == SequentialRule::Variance::estimated),
        true_variance_(statistic_variance(raw_moments(spec.claim))),
        null_eta_(rule_.design.null_eta()),
        z_alpha_(-normal_quantile(rule_.design.alpha)),
        boundaries_(rule_.max_periods) {
    // Wald's boundaries are linear in the variance, so those for a variance of 1 serve every estimate.
    for_each_index(boundaries_.size(), [&](std::size_t i) {
      const auto periods = static_cast<double>(i + 1);
      boundaries_[i] = estimated_ ? wald_boundaries(rule_.design, 1, periods) : rule_.boundaries({}, periods);
    });
    centre_ = wald_boundaries(rule_.design, 0, 1).upper;
  }

  Tally run(double frequency, Scheduler& scheduler) const {
    const CountWindow window = count_window(Poisson{frequency});
    const kernels::Sampler counts = kernels::make_count_sampler(window.first, window.probabilities);
    Batch batch{spec_.effort.key,
                spec_.effort.paths,
                frequency + 30,
                1 + 2 * rule_.max_periods,
                [&](const Block& block) { simulate(block, counts); },
                {}};
    if (spec_.effort.relative_error > 0) batch.enough = [&](const Tally& tally) { return precise(tally); };
    return scheduler.run(batch);
  }

  static double decided(const Tally& tally, Decision decision) {
    double sum = 0;
    for (auto i = static_cast<std::size_t>(decision); i < tally.sums.size(); i += 2) sum += tally.sums[i];
    return sum;
  }

  /// The target applies to the likelier of the two decisions.
  [[nodiscard]] bool precise(const Tally& tally) const {
    return proportion(std::max(decided(tally, Decision::full), decided(tally, Decision::partial)),
                      static_cast<double>(tally.paths))
        .within(spec_.effort.relative_error);
  }

 private:
  struct Cohort {
    PowerTotals totals{};
    bool decided = false;
    bool granted = false;  ///< By the repeated test.
  };

  void simulate(const Block& block, const kernels::Sampler& counts) const {
    std::vector<Cohort> cohorts(block.range.count);
    std::vector<std::uint64_t> live(block.range.count);
    std::iota(live.begin(), live.end(), 0);
    const std::size_t powers = estimated_ ? 4 : 2;
    std::vector<double> drawn;
    for (std::uint64_t period = 1; period <= rule_.max_periods && !live.empty(); ++period) {
      drawn.resize(powers * live.size());
      kernels::total_claims(block.simd, block.range.key.for_purpose(period), block.range.first, live, counts,
                            claims_, drawn);
      for (std::size_t i = 0; i < live.size(); ++i) {
        Cohort& cohort = cohorts[live[i]];
        for (std::size_t p = 0; p < powers; ++p) cohort.totals.at(p) += drawn[p * live.size() + i];
        judge(cohort, period, block.sums);
      }
      std::erase_if(live, [&](std::uint64_t path) {
        return cohorts[path].decided && (cohorts[path].granted || period >= spec_.repeat_periods);
      });
    }
  }

  void judge(Cohort& cohort, std::uint64_t period, std::span<double> sums) const {
    const auto n = static_cast<double>(period);
    const double statistic = credibility_statistic(cohort.totals, n);
    const double variance = estimated_ ? statistic_variance(cohort.totals) : true_variance_;
    if (!cohort.granted && period <= spec_.repeat_periods &&
        statistic >= null_eta_ + z_alpha_ * std::sqrt(variance / n)) {
      cohort.granted = true;
      sums[0] += 1;
    }
    if (cohort.decided) return;
    const Decision decision =
        boundaries_[period - 1].decide(estimated_ ? centre_ + (statistic - centre_) / variance : statistic);
    cohort.decided = decision != Decision::open;
    if (cohort.decided) sums[2 * (period - 1) + static_cast<std::size_t>(decision)] += 1;
  }

  const Spec& spec_;
  const SequentialRule& rule_;
  kernels::Sampler claims_;
  bool estimated_;
  double true_variance_;
  double null_eta_;
  double z_alpha_;
  double centre_ = 0;
  std::vector<Boundaries> boundaries_;
};

struct Summary {
  Estimate full;
  Estimate partial;
  Estimate undecided;
  Estimate periods;  ///< An undecided cohort counts with `max_periods`.
  Estimate repeated;

  explicit Summary(const Tally& tally) {
    const auto n = static_cast<double>(tally.paths);
    const double open =
        n - Cohorts::decided(tally, Decision::full) - Cohorts::decided(tally, Decision::partial);
    full = proportion(Cohorts::decided(tally, Decision::full), n);
    partial = proportion(Cohorts::decided(tally, Decision::partial), n);
    undecided = proportion(open, n);
    repeated = proportion(tally.sums[0], n);
    std::array<double, 3> sums{};
    for (std::size_t period = 1; 2 * period < tally.sums.size(); ++period) {
      double term = tally.sums[2 * period - 1] + tally.sums[2 * period] +
                    (2 * period + 1 == tally.sums.size() ? open : 0);
      for (double& sum : sums) sum += term *= static_cast<double>(period);
    }
    periods = skewed_mean(0, sums, n);
  }
};

void report_stopping_times(const Tally& tally, Findings& findings) {
  const auto n = static_cast<double>(tally.paths);
  double stopped = 0;
  for (std::size_t period = 1; 2 * period < tally.sums.size() && stopped < n; ++period) {
    stopped += tally.sums[2 * period - 1] + tally.sums[2 * period];
    const Estimate by_now = proportion(stopped, n);
    findings.table("stopping_time")
        .add({{"periods", period},
              {"p_full", tally.sums[2 * period - 1] / n},
              {"p_partial", tally.sums[2 * period] / n},
              {"p_decided", by_now.value},
              {"p_decided_std_error", by_now.std_error}});
  }
  findings.chart({.title = "The stopping time",
                  .table = "stopping_time",
                  .x = "periods",
                  .lines = {"p_decided"},
                  .y_label = "probability of a decision by then"});
}

void run(const Spec& spec, Scheduler& scheduler, Findings& findings) {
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
  const Summary own(tally);
  note_precision(findings, spec.effort, cohorts.precise(tally));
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
    const Summary undeserving(cohorts.run(edges[0], scheduler));
    const Summary deserving(cohorts.run(edges[1], scheduler));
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
    const Summary point(cohorts.run(frequency, scheduler));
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
  Spec spec{read_rule(keys, &pooled.claims.front(), lines[heaviest], "model"),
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
