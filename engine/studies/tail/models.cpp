// McNeil's models of the tail.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "inference/gpd_fit.hpp"
#include "model/solvers.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {
namespace {

/// From `from` on, a loss exceeds x with probability `share` times that of the law.
struct TailModel {
  Continuous law;
  double share;
  double from;

  [[nodiscard]] double upper_quantile(double p) const {
    if (p > share * survival_of(law, from) * (1 + 1e-12)) return not_a_number;
    if (const auto* gpd = std::get_if<Gpd>(&law)) {
      const double depth = std::log(share / p);
      return gpd->location +
             gpd->scale * (gpd->shape == 0 ? depth : std::expm1(gpd->shape * depth) / gpd->shape);
    }
    return invert_survival([&](double x) { return share * survival_of(law, x); }, p, from, 1e300);
  }

  [[nodiscard]] double price(const LayerTerms& layer) const {
    return layer.attachment < from
               ? not_a_number
               : layer.share * share * layer_mean_of(law, layer.attachment, layer.attachment + layer.limit);
  }
};

/// What is asked of every model.
struct Question {
  std::string quantity;
  double level;
  std::string layer;
  std::function<double(const TailModel&)> answer;
};

std::vector<Question> questions_of(const TailSpec& spec) {
  std::vector<Question> questions;
  for (const double level : spec.levels)
    questions.push_back(
        {"quantile", level, "", [level](const TailModel& model) { return model.upper_quantile(1 - level); }});
  for (std::size_t j = 0; j < spec.programme.layers.size(); ++j) {
    questions.push_back(
        {"layer_price", not_a_number, spec.programme.names[j],
         [&layer = spec.programme.layers[j]](const TailModel& model) { return model.price(layer); }});
  }
  // With Poisson losses, no payout in a year has probability exp(-frequency P(X > attachment)).
  for (const double chance : spec.payout_probabilities) {
    const double p = spec.frequency ? -std::log1p(-chance) / *spec.frequency : chance;
    questions.push_back(
        {"attachment_point", chance, "", [p](const TailModel& model) { return model.upper_quantile(p); }});
  }
  return questions;
}

TailModel model_of(const GpdFit& fit, double losses) {
  return {fit.law, fit.excesses / losses, fit.law.location};
}

/// The delta method over shape, scale and the share of losses above the threshold.
double std_error_of(const Question& question, const GpdFit& fit, double losses) {
  const auto slope = [&](auto field, double step) {
    const auto at = [&](double by) {
      GpdFit changed = fit;
      field(changed) += by;
      return question.answer(model_of(changed, losses));
    };
    return (at(step) - at(0)) / step;
  };
  const double by_shape = slope([](GpdFit& f) -> double& { return f.law.shape; }, 1e-6);
  const double by_scale = slope([](GpdFit& f) -> double& { return f.law.scale; }, 1e-6 * fit.law.scale);
  const double by_count = slope([](GpdFit& f) -> double& { return f.excesses; }, 1e-6 * fit.excesses);
  return std::sqrt(square(by_shape) * fit.covariance[0] + 2 * by_shape * by_scale * fit.covariance[1] +
                   square(by_scale) * fit.covariance[2] +
                   square(by_count) * fit.excesses * (1 - fit.excesses / losses));
}

class Reporter {
 public:
  Reporter(const TailSpec& spec, Findings& findings)
      : spec_(spec), questions_(questions_of(spec)), findings_(findings) {}

  /// `intervals` are for the shape, the scale and each question, or absent.
  void gpd(std::string_view name, const GpdFit& fit, double threshold, double losses,
           std::vector<Estimate> intervals = {}) {
    intervals.resize(2 + questions_.size());
    const std::string_view status = fit.remark.substr(0, fit.remark.find(':'));
    if (!fit.remark.empty())
      findings_.note(
          name,
          fmt::format("There is {}{}.", fit.remark.starts_with("no fit") ? "" : "a fit but ", fit.remark),
          fmt::format("threshold {}", threshold));
    const auto add = [&](const Parameter& parameter, const Estimate& interval = {}) {
      add_estimate(findings_, name, parameter,
                   TailRow{.threshold = threshold, .interval = interval, .status = status}.fields());
    };
    add({"excesses", fit.excesses});
    add({"shape", fit.law.shape, std::sqrt(fit.covariance[0])}, intervals[0]);
    add({"scale", fit.law.scale, std::sqrt(fit.covariance[2])}, intervals[1]);
    if (!fit.found()) return;
    // Section 3.5: the same tail as one generalised Pareto law for all losses.
    const double log_share = std::log(fit.excesses / losses);
    add({"tail_location",
         threshold +
             fit.law.scale *
                 (fit.law.shape == 0 ? log_share : std::expm1(fit.law.shape * log_share) / fit.law.shape)});
    add({"tail_scale", fit.law.scale * std::exp(fit.law.shape * log_share)});
    for (std::size_t i = 0; i < questions_.size(); ++i)
      answer(name, questions_[i], model_of(fit, losses), threshold, std_error_of(questions_[i], fit, losses),
             intervals[2 + i]);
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
      sums[0] += fit.found() ? 0 : 1;
      if (!fit.found()) return;
      values[0] = fit.law.shape;
      values[1] = fit.law.scale;
      for (std::size_t i = 0; i < questions_.size(); ++i)
        values[2 + i] = questions_[i].answer(model_of(fit, losses));
    };
    const double work = 300.0 * static_cast<double>(above.size() + 10);
    scheduler.expect(static_cast<double>(spec_.effort.paths) * work);
    const Tally tally =
        run_replications(scheduler, {spec_.effort, work, 1, 2 + questions_.size(), replicate});
    if (tally.sums[0] > 0)
      findings_.note("ci_low, ci_high",
                     fmt::format("At threshold {}, {} of {} resamples had no fit and are left out.",
                                 threshold, tally.sums[0], tally.paths));
    std::vector<Estimate> intervals;
    for (const Histogram& histogram : tally.histograms) {
      const SampleTail sample = sample_of(histogram);
      const bool usable =
          sample.size() >= 39 && sample.size() >= 0.9 * (static_cast<double>(tally.paths) - tally.sums[0]);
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

void report_tail_plots(const TailSpec& spec, Findings& findings) {
  const std::vector<double>& sorted = spec.sorted;
  const auto n = static_cast<double>(sorted.size());
  const Atoms atoms(sorted);
  for (const std::size_t rank : thinned_ranks(sorted.size(), 2500)) {
    const double loss = sorted[sorted.size() - rank];
    findings.table("qq").add(
        {{"loss", loss}, {"exponential_quantile", -std::log(static_cast<double>(rank) / (n + 1))}});
    // The three largest thresholds have too few excesses to mean anything.
    if (atoms.survival(loss) * n > 2.5) {
      findings.table("mean_excess")
          .add({{"threshold", loss},
                {"excesses", std::round(atoms.survival(loss) * n)},
                {"mean_excess", atoms.layer_mean(loss, infinity) / atoms.survival(loss)}});
    }
  }
  findings.chart(
      {.title = "Mean excess", .table = "mean_excess", .x = "threshold", .points = {"mean_excess"}});
  findings.chart({.title = "Quantiles against the exponential",
                  .table = "qq",
                  .x = "loss",
                  .points = {"exponential_quantile"}});

  const double most = std::clamp(n / 4, std::min(n - 1, 30.0), 20'000.0);
  const std::vector<Question> questions = questions_of(spec);
  for (int step = 0; step < 30 && most > 15; ++step) {
    const double threshold =
        sorted[sorted.size() - 1 - static_cast<std::size_t>(std::lerp(most, 15.0, step / 29.0))];
    const GpdFit fit = fit_gpd(losses_above(sorted, threshold), threshold);
    if (!fit.found()) continue;
    const Estimate shape = Estimate::normal(fit.law.shape, std::sqrt(fit.covariance[0]));
    const auto add = [&](std::string_view quantity, double level, std::string_view layer,
                         const Estimate& estimate) {
      findings.table("stability")
          .add(Row{{"threshold", threshold},
                   {"excesses", fit.excesses},
                   {"quantity", quantity},
                   {"level", level},
                   {"layer", layer}} +
               fields(estimate));
    };
    add("shape", not_a_number, "", shape);
    for (const Question& question : questions)
      add(question.quantity, question.level, question.layer,
          Estimate::normal(question.answer(model_of(fit, n)), std_error_of(question, fit, n)));
  }
  findings.chart({.title = "Stability over thresholds",
                  .table = "stability",
                  .x = "threshold",
                  .lines = {"estimate"},
                  .band = {"ci_low", "ci_high"},
                  .panels = {"quantity", "level", "layer"},
                  .log_x = true});
}

}  // namespace cramer
