// McNeil's models of the tail.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "inference/severity/truncated_lognormal.hpp"
#include "studies/tail/questions.hpp"

namespace cramer {
namespace {

/// Where a resample's figures stand among its values, and their intervals likewise.
constexpr std::size_t shape_at = 0;
constexpr std::size_t scale_at = 1;
constexpr std::size_t answers_at = 2;

struct ResampleSums {
  double failed = 0;
};

class Reporter {
 public:
  Reporter(const TailSpec& spec, Findings& findings)
      : spec_(spec), questions_(questions_of(spec)), findings_(findings) {}

  /// `intervals` are for the shape, the scale and each question, or absent.
  void gpd(std::string_view name, const GpdFit& fit, double threshold, double losses,
           std::vector<Estimate> intervals = {}) {
    intervals.resize(answers_at + questions_.size());
    const std::string_view status = name_of(fit.remark.status);
    if (!fit.remark.empty())
      findings_.note(name, fmt::format("There is {}{}.", fit.found() ? "a fit but " : "", fit.remark.text()),
                     fmt::format("threshold {}", threshold));
    const auto add = [&](const Parameter& parameter, const Estimate& interval = {}) {
      add_estimate(findings_, name, parameter,
                   TailRow{.threshold = threshold, .interval = interval, .status = status}.fields());
    };
    add({"excesses", fit.excesses});
    add({"shape", fit.law.shape, std::sqrt(fit.covariance.shape)}, intervals[shape_at]);
    add({"scale", fit.law.scale, std::sqrt(fit.covariance.scale)}, intervals[scale_at]);
    if (!fit.found()) return;
    // Section 3.5: the same tail as one generalised Pareto law for all losses.
    const double log_share = std::log(fit.excesses / losses);
    add({"tail_location", at_depth(fit.law, log_share)});
    add({"tail_scale", fit.law.scale * std::exp(fit.law.shape * log_share)});
    for (std::size_t i = 0; i < questions_.size(); ++i)
      answer(name, questions_[i], model_of(fit, losses), threshold, std_error_of(questions_[i], fit, losses),
             intervals[answers_at + i]);
  }

  void whole_data(std::string_view name, const std::vector<Parameter>& parameters,
                  const std::optional<TailModel>& model) {
    for (const Parameter& parameter : parameters)
      add_estimate(findings_, name, parameter, TailRow{.status = model ? "" : "no fit"}.fields());
    if (!model)
      return findings_.note(
          name, "There is no fit: it needs positive losses that differ, and a likelihood with a maximum.");
    for (const Question& question : questions_)
      answer(name, question, *model, not_a_number, not_a_number, {});
  }

  /// Percentile intervals. Resampling all losses leaves a binomial number above the threshold, drawn from
  /// those.
  std::vector<Estimate> bootstrap(double threshold, Scheduler& scheduler) {
    const std::span<const double> above = losses_above(spec_.sorted, threshold);
    const auto losses = static_cast<double>(spec_.sorted.size());
    const auto replicate = [&](Random& random, std::span<double> sums, std::span<double> values) {
      std::vector<double> sample(
          static_cast<std::size_t>(random.binomial(losses, static_cast<double>(above.size()) / losses)));
      std::ranges::generate(sample, [&] { return above[random.below(above.size())]; });
      const GpdFit fit = fit_gpd(sample, threshold);
      if (!fit.found()) return add_record(sums, ResampleSums{.failed = 1});
      values[shape_at] = fit.law.shape;
      values[scale_at] = fit.law.scale;
      for (std::size_t i = 0; i < questions_.size(); ++i)
        values[answers_at + i] = questions_[i].answer(model_of(fit, losses));
    };
    const double work = 300.0 * static_cast<double>(above.size() + 10);
    scheduler.expect(static_cast<double>(spec_.effort.paths) * work,
                     fmt::format("bootstrap at {:.6g}", threshold));
    const Tally tally = run_replications(
        scheduler, {spec_.effort, work, sums_in<ResampleSums>, answers_at + questions_.size(), replicate});
    const double failed = read_record<ResampleSums>(tally.sums).failed;
    if (failed > 0)
      findings_.note("ci_low, ci_high",
                     fmt::format("At threshold {}, {} of {} resamples had no fit and are left out.",
                                 threshold, failed, tally.paths));
    std::vector<Estimate> intervals;
    for (const Histogram& histogram : tally.histograms) {
      const SampleTail sample = sample_of(histogram);
      const bool usable =
          sample.size() >= 39 && sample.size() >= 0.9 * (static_cast<double>(tally.paths) - failed);
      intervals.push_back(usable ? Estimate{.ci_low = sample.order_statistic(sample.rank_of(0.025)),
                                            .ci_high = sample.order_statistic(sample.rank_of(0.975))}
                                 : Estimate());
    }
    return intervals;
  }

 private:
  void answer(std::string_view name, const Question& question, const TailModel& model, double threshold,
              double std_error, const Estimate& interval) {
    const double value = question.answer(model);
    if (std::isnan(value))
      findings_.note("estimate", "A model says nothing of quantiles or layers below its threshold.");
    add_estimate(findings_, name, {question.quantity, value, std_error},
                 TailRow{threshold, not_a_number, question.level, question.layer, interval,
                         std::isnan(value) ? "below the threshold" : ""}
                     .fields());
  }

  const TailSpec& spec_;
  std::vector<Question> questions_;
  Findings& findings_;
};

void report_whole_data(const TailSpec& spec, Reporter& reporter, Findings& findings) {
  const auto n = static_cast<double>(spec.sorted.size());
  const std::span<const double> above = losses_above(spec.sorted, spec.displacement);
  reporter.gpd("gpd_all", fit_gpd(above, spec.displacement), spec.displacement, n);

  const double minimum = spec.displacement > 0 ? spec.displacement : spec.sorted.front();
  const double alpha =
      n / std::accumulate(spec.sorted.begin(), spec.sorted.end(), 0.0,
                          [&](double sum, double loss) { return sum + std::log(loss / minimum); });
  const bool fits = alpha > 0 && std::isfinite(alpha);
  const std::vector<Parameter> pareto{
      {"shape", fits ? alpha : not_a_number, fits ? alpha / std::sqrt(n) : not_a_number},
      {"minimum", minimum}};
  reporter.whole_data("pareto", pareto,
                      fits ? std::optional(TailModel{pareto1(alpha, minimum), 1, 0}) : std::nullopt);
  if (fits) add_scenario_line(findings, "pareto", "severity = " + inline_table("pareto1", pareto));

  const std::optional<TruncatedLognormal> fit = fit_truncated_lognormal(spec.sorted, spec.displacement);
  if (!fit) return reporter.whole_data("lognormal", {{"meanlog"}, {"sdlog"}}, std::nullopt);
  const Lognormal law{fit->meanlog, fit->sdlog};
  const std::vector<Parameter> keys{{"meanlog", law.meanlog, fit->std_errors[0]},
                                    {"sdlog", law.sdlog, fit->std_errors[1]}};
  const double seen = survival_of(law, spec.displacement);
  reporter.whole_data("lognormal", keys, TailModel{law, 1 / seen, spec.displacement});
  add_scenario_line(findings, "lognormal",
                    fmt::format("severity = {}  # from the ground up: divide the frequency by {:.6g}",
                                inline_table("lognormal", keys), seen));
}

void report_fitted_tail(const TailSpec& spec, const GpdFit& fit, Findings& findings) {
  const auto n = static_cast<double>(spec.sorted.size());
  for (const std::size_t rank : thinned_ranks(static_cast<std::size_t>(fit.excesses), 200)) {
    const double loss = spec.sorted[spec.sorted.size() - rank];
    findings.table("tail_fit")
        .add({{"threshold", fit.law.location},
              {"loss", loss},
              {"observed", (static_cast<double>(rank) - 0.5) / n},
              {"fitted", fit.excesses / n * survival_of(fit.law, loss)}});
  }
}

}  // namespace

void report_tail_models(const TailSpec& spec, Scheduler& scheduler, Findings& findings) {
  Reporter reporter(spec, findings);
  const auto n = static_cast<double>(spec.sorted.size());
  for (const double threshold : spec.thresholds) {
    const std::span<const double> above = losses_above(spec.sorted, threshold);
    const GpdFit fit = fit_gpd(above, threshold);
    reporter.gpd("gpd", fit, threshold, n,
                 fit.found() && spec.effort.paths > 0 ? reporter.bootstrap(threshold, scheduler)
                                                      : std::vector<Estimate>());
    reporter.gpd("gpd_moments", fit_gpd_by_moments(above, threshold), threshold, n);
    if (!fit.found()) continue;
    reporter.gpd("gpd_without_largest", fit_gpd(above.first(above.size() - 1), threshold), threshold, n - 1);
    std::vector<double> more(above.begin(), above.end());
    if (spec.added_loss > threshold) more.push_back(spec.added_loss);
    reporter.gpd("gpd_with_added", fit_gpd(more, threshold), threshold, n + 1);
    report_fitted_tail(spec, fit, findings);
    add_scenario_line(findings, "gpd",
                      fmt::format("severity = {{ family = \"spliced\", threshold = {}, data = {} }}",
                                  threshold, spec.data_keys));
    const std::array<Parameter, 3> keys{
        {{"shape", fit.law.shape}, {"scale", fit.law.scale}, {"location", threshold}}};
    add_scenario_line(findings, "gpd",
                      fmt::format("severity = {}  # multiply the frequency by {:.6g}",
                                  inline_table("gpd", keys), fit.excesses / n));
  }
  report_whole_data(spec, reporter, findings);
  findings.note("gpd_with_added", fmt::format("The added loss is {:.6g}.", spec.added_loss));
  findings.chart({.title = "The fitted tail",
                  .table = "tail_fit",
                  .x = "loss",
                  .lines = {"fitted"},
                  .points = {"observed"},
                  .panels = {"threshold"},
                  .y_label = "probability of a larger loss",
                  .log_x = true,
                  .log_y = true});
}

}  // namespace cramer
