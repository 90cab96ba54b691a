#include "studies/severity/severity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "cramer/input_error.hpp"
#include "execution/parallel.hpp"
#include "inference/severity/form_fit.hpp"
#include "input/readers/read_loss_sample.hpp"
#include "input/readers/read_severity.hpp"
#include "studies/common/loss_fits.hpp"

namespace cramer {
namespace {

struct SeveritySpec {
  LossSample sample;
  LossFrame frame;
  std::vector<SeverityModel> models;
  Effort effort;  ///< No paths means no p-values.
};

/// A maximum can lie so near a limit of its family that the keys are out of a scenario's range.
bool can_be_pasted(const std::string& text) try {
  Scenario scenario(text, "line.toml", {});
  read_severity(Section(scenario).section("severity"));
  return true;
} catch (const InputError&) {
  return false;
}

void report_line(const SeveritySpec& spec, std::string_view model, const FormFit& fit, Findings& findings) {
  if (std::isnan(fit.keys.front().value)) return;
  const std::string text = "severity = " + inline_table(model, fit.keys);
  if (!can_be_pasted(text))
    return findings.note("scenario_lines",
                         "There is none for a fit whose keys are too extreme for a scenario.", model);
  const bool from_floor = model == "gpd" || model.find("pareto") != std::string_view::npos;
  const double factor = Unrecorded(spec.sample).factor(fit.depth);
  std::vector<std::string> advice;
  if (spec.sample.floor > 0 && !from_floor)
    advice.push_back(fmt::format("with threshold = {:.9g}", spec.sample.floor));
  if (factor > 1)
    advice.push_back(fmt::format("multiply the frequency of recorded losses by {:.6g}", factor));
  add_scenario_line(findings, model,
                    advice.empty() ? text : fmt::format("{}  # {}", text, fmt::join(advice, "; ")));
}

void report_fit(const Contender& own, const FormFit& fit, Findings& findings) {
  std::vector<Parameter> figures = fit.keys;
  figures.insert(figures.end(), {{"log_likelihood", own.log_likelihood}, {"aic", own.aic()}});
  for (const Parameter& figure : figures) add_estimate(findings, own.model, figure, {{"status", own.status}});
  if (fit.remark.status == FitStatus::on_boundary) {
    findings.note(own.model, fmt::format("The likelihood has no interior maximum. It rises towards {}, and "
                                         "log_likelihood is that supremum.",
                                         fit.remark.reason));
  } else if (fit.remark.status == FitStatus::on_boundary_or_flat) {
    findings.note(
        own.model,
        "The likelihood has no regular maximum: it is flat along a ridge, or still rising. These are "
        "the best values found, without standard errors.");
  } else if (fit.remark.status == FitStatus::no_fit) {
    findings.note(own.model, "There is no fit: the likelihood of these losses is 0 wherever it was tried.");
  }
}

/// Ranks that are dense at both ends, in ascending order from 0.
std::vector<std::size_t> plotted_ranks(std::size_t size) {
  std::vector<std::size_t> ranks;
  for (const std::size_t rank : thinned_ranks(size, 100)) ranks.push_back(size - rank);
  for (const std::size_t rank : thinned_ranks(size, 30)) ranks.push_back(rank - 1);
  std::ranges::sort(ranks);
  ranks.erase(std::ranges::unique(ranks).begin(), ranks.end());
  return ranks;
}

void report_plot(const LossSample& sample, const std::vector<double>& reach, std::string_view model,
                 const Depth& depth, Findings& findings) {
  for (const std::size_t i : plotted_ranks(sample.exact.size())) {
    const double observed = (reach[i] + reach[i + 1]) / 2;
    findings.table("severity_fit")
        .add({{"model", model},
              {"loss", sample.exact[i]},
              {"observed", observed},
              {"fitted", std::exp(depth(sample.floor) - depth(sample.exact[i]))},
              {"fitted_loss", loss_at_depth(depth, sample.floor, -std::log(observed))}});
  }
}

void warn_of_misfit(const SeveritySpec& spec, const std::vector<Contender>& ranked, Findings& findings) {
  const auto rejected = [](const Contender& own) { return own.simulated_p_value <= 0.01; };
  if (ranked.empty() || !std::ranges::all_of(ranked, rejected)) return;
  const std::vector<double>& exact = spec.sample.exact;
  const double ties =
      std::inner_product(exact.begin() + 1, exact.end(), exact.begin(), 0.0, std::plus(), std::equal_to());
  findings.warn(
      "goodness of fit",
      fmt::format(
          "Every model is rejected at 1%{}. See in the plots where they miss. For the large losses, raise "
          "data.threshold or use the study tail.",
          ties > 0.1 * spec.sample.size() ? ", as rounded losses alone can cause" : ""));
}

void describe_summary(Findings& findings) {
  findings.show("The models by AIC, with the simulated p-value of Anderson and Darling's test", "ranking");
  findings.show("Their parameters", "estimates");
  findings.show("To paste into a scenario", "scenario_lines");
  findings.chart({.title = "The fitted tail",
                  .table = "severity_fit",
                  .x = "loss",
                  .lines = {"fitted"},
                  .points = {"observed"},
                  .panels = {"model"},
                  .y_label = "probability of a larger loss",
                  .log_x = true,
                  .log_y = true});
  findings.chart({.title = "Fitted against observed quantiles",
                  .table = "severity_fit",
                  .x = "loss",
                  .lines = {"loss"},
                  .points = {"fitted_loss"},
                  .panels = {"model"},
                  .y_label = "fitted quantile",
                  .log_x = true,
                  .log_y = true});
}

void run(const SeveritySpec& spec, Scheduler& scheduler, Findings& findings) {
  describe_summary(findings);
  begin_stage("fitting", static_cast<double>(spec.models.size()));
  std::vector<FormFit> fits(spec.models.size());
  for_each_index(fits.size(), [&](std::size_t i) {
    fits[i] = fit_form(spec.models[i].form(spec.frame), spec.frame, spec.sample);
    advance_stage();
  });
  std::vector<Contender> contenders;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    contenders.push_back(
        {spec.models[i].name, fits[i].parameters, fits[i].log_likelihood, name_of(fits[i].remark.status)});
    report_fit(contenders.back(), fits[i], findings);
  }
  for (std::size_t i = 0; i < fits.size(); ++i) {
    if (!fits[i].depth) continue;
    const FitTests tests =
        test_fit(spec.sample, {fits[i].depth, fits[i].refit}, std::array{-infinity}, spec.effort, scheduler)
            .front();
    const auto add = [&](std::string_view test, double statistic, const SimulatedP& p) {
      add_test(findings, test, {statistic, not_a_number, p.p_value, statistic},
               Row{{"model", spec.models[i].name}} + p.fields());
    };
    add("anderson_darling", tests.observed.anderson_darling, tests.anderson_darling);
    add("kolmogorov_smirnov", tests.observed.kolmogorov_smirnov, tests.kolmogorov_smirnov);
    contenders[i].simulated_p_value = tests.anderson_darling.p_value;
  }
  const std::vector<Contender> ranked = report_ranking(findings, contenders);
  const std::vector<double> reach = product_limit(spec.sample);
  for (const Contender& own : ranked) {
    const FormFit& fit = fits[static_cast<std::size_t>(
        std::ranges::find(contenders, own.model, &Contender::model) - contenders.begin())];
    report_line(spec, own.model, fit, findings);
    report_plot(spec.sample, reach, own.model, fit.depth, findings);
  }
  warn_of_misfit(spec, ranked, findings);
}

/// By default, those that need no further key and do not depend on the unit of money.
std::vector<SeverityModel> read_models(const Section& keys, const SeveritySpec& spec) {
  const LossSample& sample = spec.sample;
  std::vector<SeverityModel> models;
  for (const std::size_t index : keys.choices_or_all("models", names_of(severity_models())))
    models.push_back(severity_models()[index]);
  if (!keys.has("models")) {
    std::erase_if(models, [&](const SeverityModel& model) {
      return model.name == "loggamma" || (model.name == "beta" && !keys.has("maximum")) ||
             (model.name == "piecewise_pareto" && !keys.has("thresholds"));
    });
  }
  const auto has = [&](std::string_view name) {
    return std::ranges::count(models, name, &SeverityModel::name) > 0;
  };
  const double least =
      std::min(sample.exact.front(), sample.censored.empty() ? infinity : sample.censored.front());
  if (has("loggamma") && least <= 1)
    keys.fail("models", fmt::format("loggamma needs losses above 1, but the least is {}.", least),
              "Leave it out, or give the losses in a smaller unit.");
  if (has("loggamma"))
    keys.scenario().remark("Alone among the models, loggamma depends on the unit of money: it starts at 1.");
  if (has("beta") && sample.largest() >= spec.frame.maximum)
    keys.fail("maximum",
              fmt::format("beta needs losses below its maximum, {}, but the largest is {}.",
                          spec.frame.maximum, sample.largest()),
              "Give a greater severity.maximum.");
  if (has("piecewise_pareto") && spec.frame.knots.empty())
    keys.fail("models", "piecewise_pareto needs the losses at which its shape changes.",
              "List them as severity.thresholds.");
  return models;
}

Job prepare_severity(const Section& root) {
  const Section data = root.section("data");
  const Section keys = root.optional_section("severity");
  keys.allow({"models", "maximum", "thresholds"});
  LossSample sample = read_loss_sample(data, true).sample;
  if (sample.exact.size() < 5 || sample.exact.back() < sample.exact.front() * (1 + 1e-6))
    data.fail("file",
              sample.exact.size() < 5
                  ? fmt::format("only {} of the losses are positive and not censored.", sample.exact.size())
                  : "the losses that are not censored are all equal.",
              "A fit needs at least 5 that differ. Check data.loss, data.threshold and data.limit.");
  LossFrame frame(sample);
  frame.maximum = keys.number("maximum", Range::positive(), 1);
  if (keys.has("thresholds"))
    frame.knots = keys.numbers("thresholds", Range::above(sample.exact.front(), sample.exact.back()), 20);
  if (std::ranges::adjacent_find(frame.knots, std::greater_equal()) != frame.knots.end())
    keys.fail("thresholds", "the thresholds do not rise.", "List them from the least upwards.");
  // Each replication draws all the losses for each model.
  const double n = sample.size();
  std::uint64_t replications = n <= 500 ? 999 : 199;
  if (n > 5000) replications = n <= 30'000 ? 99 : 0;
  SeveritySpec spec{std::move(sample), std::move(frame), {}, read_simulation(root, replications).effort};
  spec.models = read_models(keys, spec);
  if (spec.effort.paths == 0)
    root.scenario().remark(
        "With so many losses there are no p-values by default; simulation.paths asks for them.");
  return
      [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) { run(spec, scheduler, findings); };
}

}  // namespace

Study severity_study() { return {"severity", {"data", "severity"}, prepare_severity, brief_severity}; }

}  // namespace cramer
