// McNeil's models of the tail.

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "inference/severity/form_fit.hpp"
#include "inference/severity/truncated_lognormal.hpp"
#include "studies/tail/questions.hpp"
#include "studies/tail/ranking.hpp"

namespace cramer {
namespace {

Depth depth_of(const Continuous& law) {
  return [law](double loss) { return -std::log(survival_of(law, loss)); };
}

/// The share of a law's losses that are recorded.
double recorded_share(const Continuous& law, const LossSample& sample) {
  return survival_of(law, sample.floor) / unrecorded_factor(Unrecorded(sample), law);
}

/// A law for all losses, if they have one.
struct WholeFit {
  std::vector<Parameter> keys;
  std::optional<Continuous> law{};
};

WholeFit fit_pareto(const LossSample& sample) {
  const double minimum = sample.floor > 0 || sample.exact.empty() ? sample.floor : sample.exact.front();
  const auto exact = static_cast<double>(sample.exact.size());
  const double alpha =
      exact / sample.exposure([&](double loss) { return std::log(std::max(loss, minimum) / minimum); });
  if (!(alpha > 0 && std::isfinite(alpha))) return {{{"shape"}, {"minimum", minimum}}};
  return {{{"shape", alpha, alpha / std::sqrt(exact)}, {"minimum", minimum}}, pareto1(alpha, minimum)};
}

/// Complete losses have sufficient statistics, which spare the search its passes over them.
WholeFit fit_lognormal(const LossSample& sample) {
  WholeFit fit{{{"meanlog"}, {"sdlog"}}};
  if (sample.is_complete()) {
    if (const std::optional<TruncatedLognormal> own = fit_truncated_lognormal(sample.exact, sample.floor))
      fit.keys = {{"meanlog", own->meanlog, own->std_errors[0]}, {"sdlog", own->sdlog, own->std_errors[1]}};
  } else if (!sample.exact.empty() && sample.exact.front() > 0 &&
             sample.exact.front() < sample.exact.back()) {
    const LossFrame frame(sample);
    fit.keys = fit_form(lognormal_form(frame), frame, sample).keys;
  }
  const Lognormal law{fit.keys[0].value, fit.keys[1].value};
  if (law.sdlog > 0 && survival_of(law, sample.floor) > 1e-250) fit.law = law;
  return fit;
}

class Reporter {
 public:
  Reporter(const TailSpec& spec, Findings& findings) : questions_(questions_of(spec)), findings_(findings) {}

  /// By maximum likelihood, with intervals.
  GpdTail gpd(std::string_view name, const LossSample& excesses, TailShare share) {
    GpdTail tail(excesses, share);
    gpd(name, tail, excesses.floor);
    return tail;
  }

  void gpd(std::string_view name, const GpdTail& tail, double threshold) {
    const GpdFit& fit = tail.fit();
    const std::string_view status = name_of(fit.remark.status);
    if (!fit.remark.empty())
      findings_.note(name, fmt::format("There is {}{}.", fit.found() ? "a fit but " : "", fit.remark.text()),
                     fmt::format("threshold {}", threshold));
    const auto add = [&](std::string quantity, const Estimate& figure) {
      const TailRow row{
          .threshold = threshold, .interval = {figure.ci_low, figure.ci_high}, .status = status};
      const Parameter parameter{std::move(quantity), figure.value, figure.std_error};
      add_estimate(findings_, name, parameter, row.fields());
      if (parameter.name == "shape") add_shape(findings_, name, parameter, row);
    };
    add("excesses", {fit.excesses});
    add("shape", tail.shape());
    add("scale", tail.scale());
    if (!fit.found()) return;
    // Section 3.5: the same tail as one generalised Pareto law for all losses.
    const double log_share = std::log(tail.model().share);
    add("tail_location", {at_depth(fit.law, log_share)});
    add("tail_scale", {fit.law.scale * std::exp(fit.law.shape * log_share)});
    for (const Question& question : questions_) answer(name, question, tail.answer(question), threshold);
  }

  void whole_data(std::string_view name, const WholeFit& fit, const LossSample& sample) {
    for (const Parameter& key : fit.keys)
      add_estimate(findings_, name, key, TailRow{.status = fit.law ? "" : "no fit"}.fields());
    if (!fit.law)
      return findings_.note(
          name, "There is no fit: it needs positive losses that differ, and a likelihood with a maximum.");
    const TailModel model{*fit.law, 1 / recorded_share(*fit.law, sample),
                          name == "pareto" ? 0 : sample.floor};
    for (const Question& question : questions_)
      answer(name, question, {question.answer(model)}, not_a_number);
  }

 private:
  void answer(std::string_view name, const Question& question, const Estimate& figure, double threshold) {
    const bool silent = std::isnan(figure.value);
    if (silent)
      findings_.note("estimate", "A model says nothing of quantiles or layers below its threshold.");
    add_estimate(findings_, name, {question.quantity, figure.value, figure.std_error},
                 TailRow{threshold,
                         not_a_number,
                         question.level,
                         question.layer,
                         {figure.ci_low, figure.ci_high},
                         silent ? "below the threshold" : "",
                         question.return_period}
                     .fields());
  }

  std::vector<Question> questions_;
  Findings& findings_;
};

FittedLaw fitted_gpd(const GpdFit& fit, GpdFit (*method)(const LossSample&)) {
  return {depth_of(fit.law), [method](const LossSample& excesses) {
            const GpdFit own = method(excesses);
            return own.found() ? depth_of(own.law) : Depth();
          }};
}

void report_whole_data(const TailSpec& spec, Reporter& reporter, TailRanking& ranking, Findings& findings) {
  const LossSample& sample = spec.sample;
  const LossSample excesses = sample.above(sample.floor);
  if (const GpdTail tail = reporter.gpd("gpd_all", excesses, share_above(sample, sample.floor));
      tail.fit().found())
    ranking.enter_at_all("gpd_all", excesses, fitted_gpd(tail.fit(), locate_gpd));

  const auto enter = [&](std::string_view name, WholeFit (*method)(const LossSample&)) {
    WholeFit fit = method(sample);
    reporter.whole_data(name, fit, sample);
    const auto refit = [method](const LossSample& other) {
      const WholeFit own = method(other);
      return own.law ? depth_of(*own.law) : Depth();
    };
    if (fit.law) ranking.enter_at_all(name, sample, {depth_of(*fit.law), refit});
    return fit;
  };
  if (const WholeFit pareto = enter("pareto", fit_pareto); pareto.law) {
    const Parameter& alpha = pareto.keys.front();
    add_shape(findings, "pareto", {"shape", 1 / alpha.value, alpha.std_error / square(alpha.value)}, {});
    const double recorded = recorded_share(*pareto.law, sample);
    add_scenario_line(findings, "pareto",
                      "severity = " + inline_table("pareto1", pareto.keys) +
                          (recorded < 1 ? fmt::format("  # divide the frequency by {:.6g}", recorded) : ""));
  }
  if (const WholeFit lognormal = enter("lognormal", fit_lognormal); lognormal.law)
    add_scenario_line(
        findings, "lognormal",
        fmt::format("severity = {}  # from the ground up: divide the frequency by {:.6g}",
                    inline_table("lognormal", lognormal.keys), recorded_share(*lognormal.law, sample)));
}

void report_fitted_tail(const LossSample& excesses, const TailModel& model, Findings& findings) {
  const std::vector<double> reach = product_limit(excesses);
  for (const std::size_t rank : thinned_ranks(excesses.exact.size(), 200)) {
    const std::size_t i = excesses.exact.size() - rank;
    findings.table("tail_fit")
        .add({{"threshold", excesses.floor},
              {"loss", excesses.exact[i]},
              {"observed", model.share * (reach[i] + reach[i + 1]) / 2},
              {"fitted", model.chance_above(excesses.exact[i])}});
  }
}

/// A bounded tail is seldom true of losses, and often comes by chance from few of them.
void warn_of_end(const TailSpec& spec, const GpdFit& fit, Findings& findings) {
  const double end = extent(fit.law).high;
  const bool cuts_layer = std::ranges::any_of(spec.programme.layers, [&](const Layer& layer) {
    return std::ranges::any_of(layer.per_claim.ramp.rises(),
                               [&](const Ramp::Rise& rise) { return rise.from >= end; });
  });
  if (!cuts_layer && !(fit.law.shape < -0.2 && fit.excesses < 100)) return;
  findings.warn(
      "gpd",
      fmt::format("The shape is negative, so the fitted losses end at {:.6g}{}. A heavy tail can look so in "
                  "{} excesses, or under a policy limit. Go by ci_high, and try a lower threshold.",
                  end, cuts_layer ? ", below a layer" : "", fit.excesses),
      fmt::format("threshold {}", fit.law.location));
}

/// The fit without the largest loss, and with one more.
void report_sensitivity(const TailSpec& spec, const LossSample& excesses, TailShare share,
                        Reporter& reporter) {
  const auto with_more = [&](double excess, double loss) {
    return TailShare{std::max(share.share * share.trials + excess, share.share) / (share.trials + loss),
                     share.trials + loss};
  };
  LossSample fewer = excesses;
  if (excesses.rows.empty()) {
    fewer.exact.pop_back();
  } else {
    fewer.rows.erase(std::ranges::max_element(fewer.rows, {}, &RecordedLoss::amount));
    fewer = LossSample::of(std::move(fewer.rows)).above(excesses.floor);
  }
  reporter.gpd("gpd_without_largest", fewer, with_more(-1, -1));
  LossSample more = excesses;
  const bool counts = spec.added_loss > excesses.floor;
  if (counts) more.exact.insert(std::ranges::upper_bound(more.exact, spec.added_loss), spec.added_loss);
  reporter.gpd("gpd_with_added", more, with_more(counts ? 1 : 0, 1));
}

}  // namespace

void add_shape(Findings& findings, std::string_view model, const Parameter& shape, const TailRow& row) {
  findings.table("shapes").add(
      Row{{"model", model}, {"threshold", row.threshold}, {"order_statistics", row.order_statistics}} +
      fields({shape.value, shape.std_error, row.interval.low, row.interval.high}) +
      Row{{"status", row.status}});
}

void report_tail_models(const TailSpec& spec, Scheduler& scheduler, Findings& findings) {
  Reporter reporter(spec, findings);
  TailRanking ranking(spec, scheduler);
  findings.table("estimates");
  for (const double threshold : spec.thresholds) {
    const LossSample excesses = spec.sample.above(threshold);
    const TailShare share = share_above(spec.sample, threshold);
    const GpdTail tail = reporter.gpd("gpd", excesses, share);
    const GpdFit& fit = tail.fit();
    const GpdTail by_moments(excesses, share, GpdTail::Method::moments);
    reporter.gpd("gpd_moments", by_moments, threshold);
    if (fit.found()) ranking.enter("gpd", excesses, fitted_gpd(fit, locate_gpd));
    if (by_moments.fit().found())
      ranking.enter("gpd_moments", excesses, fitted_gpd(by_moments.fit(), fit_gpd_by_moments));
    if (!fit.found()) continue;

    warn_of_end(spec, fit, findings);
    report_sensitivity(spec, excesses, share, reporter);
    report_fitted_tail(excesses, tail.model(), findings);
    add_scenario_line(findings, "gpd",
                      fmt::format("severity = {{ family = \"spliced\", threshold = {}, data = {} }}",
                                  threshold, spec.data_keys));
    const std::array<Parameter, 3> keys{
        {{"shape", fit.law.shape}, {"scale", fit.law.scale}, {"location", threshold}}};
    add_scenario_line(findings, "gpd",
                      fmt::format("severity = {}  # multiply the frequency by {:.6g}",
                                  inline_table("gpd", keys), tail.model().share));
  }
  report_whole_data(spec, reporter, ranking, findings);
  ranking.report(findings);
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
