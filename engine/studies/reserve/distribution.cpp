#include "studies/reserve/distribution.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace cramer {
namespace {

Row total() { return {{"origin", "total"}}; }

Estimate mean_of(const Tally& tally, double centre) {
  const Estimate gap = read_record<ErrorSums>(tally.sums).error.mean(static_cast<double>(tally.paths));
  return Estimate::normal(centre + gap.value, gap.std_error);
}

/// The size of the mean, which may be negative, for a target of precision.
Estimate size_of(const Tally& tally, double centre, const TailFactor& tail) {
  const Estimate mean = tail(mean_of(tally, centre));
  return Estimate::normal(std::abs(mean.value), mean.std_error);
}

Tally run_to_target(Batch batch, double centre, const ReserveQuestions& questions, Scheduler& scheduler) {
  if (const double target = questions.simulation.effort.relative_error; target > 0)
    batch.target = [&, target](const Tally& tally) {
      return size_of(tally, centre, questions.tail).growth_to(target);
    };
  return scheduler.run(batch);
}

}  // namespace

ReserveSample::ReserveSample(Batch batch, double centre, const ReserveQuestions& questions,
                             Scheduler& scheduler, Findings& findings)
    : questions_(questions),
      centre_(centre),
      tally_(run_to_target(std::move(batch), centre, questions, scheduler)),
      sample_(sample_of(tally_.histograms.front())) {
  const Effort& effort = questions.simulation.effort;
  note_precision(findings, effort, size_of(tally_, centre, questions.tail).within(effort.relative_error));
}

Estimate ReserveSample::mean() const { return mean_of(tally_, centre_); }

Estimate ReserveSample::deviation() const {
  const Estimate squares =
      read_record<ErrorSums>(tally_.sums).squared_error.mean(static_cast<double>(tally_.paths));
  const double sd = std::sqrt(std::max(squares.value - square(mean().value - centre_), 0.0));
  return Estimate::normal(sd, sd > 0 ? squares.std_error / (2 * sd) : 0);
}

void ReserveSample::report(std::string_view model, std::string_view table, const RareYear& rare,
                           Findings& findings) const {
  const double paths = sample_.size();
  const auto widened = [&](std::string_view quantity, Estimate estimate,
                           const std::function<double(double)>& with_more) {
    if (allow_for_rare_values(estimate, with_more))
      findings.note(
          "ci_low, ci_high",
          "A few paths carry the figure, so its interval and standard error allow for one more such path.",
          fmt::format("{} {}", model, quantity));
    return estimate;
  };
  const Estimate centre =
      widened("mean", mean(), [&](double count) { return mean().value + count * rare.excess / paths; });
  const Estimate sd = widened("sd", deviation(), [&](double count) {
    return std::sqrt(square(deviation().value) + count * rare.squared / paths);
  });
  add_estimate(findings, model, "mean", questions_.tail(centre), total());
  add_estimate(findings, model, "sd", TailFactor{questions_.tail.factor}(sd), total());
  for (const double level : questions_.levels) {
    const Estimate beyond = sample_.tail_value_at_risk(level);
    const double step =
        std::max(centre_ + rare.excess - sample_.value_at_risk(level).value, 0.0) / (paths * (1 - level));
    report_level(
        model, level,
        widened("tail_value_at_risk", beyond, [&](double count) { return beyond.value + count * step; }),
        findings);
  }
  report_percentiles(model, table, findings);
}

void ReserveSample::report_from_moments(std::string_view model, std::string_view table, double deviation,
                                        Findings& findings) const {
  add_estimate(findings, model, "mean", Estimate{questions_.tail(centre_)}, total());
  add_estimate(findings, model, "sd", Estimate{questions_.tail.factor * deviation}, total());
  for (const double level : questions_.levels) {
    const double quantile = sample_.value_at_risk(level).value;
    MeanSums limited;
    for (const Histogram::Bucket& bucket : sample_.buckets())
      accumulate(limited, MeanSums::of(std::min(std::midpoint(bucket.least, bucket.greatest), quantile)),
                 static_cast<double>(bucket.count));
    const Estimate kept = limited.mean(sample_.size());
    report_level(
        model, level,
        Estimate::normal(quantile + (centre_ - kept.value) / (1 - level), kept.std_error / (1 - level))
            .at_least(quantile),
        findings);
  }
  report_percentiles(model, table, findings);
}

void ReserveSample::report_level(std::string_view model, double level, const Estimate& beyond,
                                 Findings& findings) const {
  const Row where = total() + Row{{"level", level}};
  add_estimate(findings, model, "value_at_risk", questions_.tail(sample_.value_at_risk(level)), where);
  add_estimate(findings, model, "tail_value_at_risk", questions_.tail(beyond), where);
}

void ReserveSample::report_percentiles(std::string_view model, std::string_view table,
                                       Findings& findings) const {
  for (int percent = 1; percent < 100; ++percent)
    findings.table(table).add(Row{{"level", percent / 100.0}} +
                              fields(questions_.tail(sample_.value_at_risk(percent / 100.0))));
  findings.chart({.title = fmt::format("Distribution of the reserve: {}", model),
                  .table = std::string(table),
                  .x = "level",
                  .lines = {"estimate"},
                  .band = {"ci_low", "ci_high"},
                  .y_label = "future claims"});
}

}  // namespace cramer
