#include "studies/tail/tail.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "input/readers/read_loss_sample.hpp"
#include "input/readers/read_programme.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {
namespace {

constexpr std::size_t least_losses = 10;

/// It leaves about the top tenth, and more if most of those are censored.
double default_threshold(const TailSpec& spec) {
  const auto leaving = [](const std::vector<double>& sorted, std::size_t share) {
    const std::size_t n = sorted.size();
    return sorted[n - 1 - std::clamp<std::size_t>(n / share, std::min<std::size_t>(n / 2, 30), 10'000)];
  };
  return std::min(leaving(spec.sorted, 10), leaving(spec.sample.exact, 20));
}

Job prepare_tail(const Section& root) {
  const Section data = root.section("data");
  const Section keys = root.optional_section("tail");
  keys.allow({"thresholds", "order_statistics", "levels", "payout_probability", "frequency", "return_periods",
              "added_loss", "smoothing", "lags", "subsets"});
  for (const Section& layer : root.optional_sections("layer", max_layers))
    layer.allow({"name", "attachment", "limit", "share"});

  TailSpec spec;
  LossData losses = read_loss_sample(data);
  spec.series = std::move(losses.series);
  spec.sample = std::move(losses.sample);
  const std::size_t n = spec.series.size();
  if (n < least_losses)
    data.fail("file", fmt::format("there are only {} losses.", n),
              fmt::format("A tail needs at least {}.", least_losses));
  if (spec.sample.exact.empty())
    data.fail("file", "every loss is censored.", "Check data.limit and data.censored.");
  std::ranges::merge(spec.sample.exact, spec.sample.censored, std::back_inserter(spec.sorted));
  if (!spec.sample.thresholds.empty())
    root.scenario().remark(
        "The rows' thresholds differ. Levels, prices and tail.frequency refer to the recorded losses, and "
        "the figures include the losses that a higher threshold left unrecorded.");
  spec.data_keys = inline_text(data.node());
  // A column that is taken by its name alone must not make a given threshold wrong.
  const double least =
      data.has("threshold") ? spec.sample.floor : data.number("above", Range::non_negative(), 0);
  spec.thresholds = keys.has("thresholds") ? keys.numbers("thresholds", {least, 1e100}, 100)
                                           : std::vector{default_threshold(spec)};
  for (double& threshold : spec.thresholds) threshold = std::max(threshold, spec.sample.floor);
  spec.order_statistics = keys.numbers_or("order_statistics", Range::count(2, static_cast<double>(n)),
                                          {static_cast<double>(std::max<std::size_t>(n / 10, 3))});
  spec.levels = keys.has("levels") ? keys.numbers("levels", Range::probability(), 100)
                                   : std::vector{0.99, 0.995, 0.999};
  if (keys.has("payout_probability"))
    spec.payout_probabilities = keys.numbers("payout_probability", Range::probability(), 100);
  if (keys.has("frequency")) {
    spec.frequency = keys.positive("frequency");
    spec.return_periods = keys.has("return_periods") ? keys.numbers("return_periods", Range::positive(), 100)
                                                     : std::vector<double>{10, 50, 100, 200};
  } else if (keys.has("return_periods")) {
    keys.fail("return_periods", "a return period needs the number of losses in a year.",
              "Give it as tail.frequency.");
  } else if (root.has("layer")) {
    root.scenario().remark(
        "A layer_price is for one loss. With tail.frequency, the losses a year, there are yearly costs and "
        "return periods.");
  }
  spec.added_loss = keys.number("added_loss", Range::positive(), spec.sorted.back() * 4 / 3);
  spec.programme = read_programme(root, Portfolio{{Line{"losses", {}, {}}}, {}, {}});
  spec.smoothing = keys.count("smoothing", 2, 10, 2);
  spec.lags = keys.count("lags", 1, 50, 10);
  spec.subsets = keys.count("subsets", 1, 100, 2);
  // Each replication passes over all the losses many times.
  const std::uint64_t replications = n <= 20'000 ? 999 : 99;
  spec.effort = read_simulation(root, n <= 200'000 ? replications : 0).effort;
  if (spec.effort.paths == 0)
    root.scenario().remark(
        "With so many losses there is no simulated p-value, band or permutation test by default; "
        "simulation.paths asks for them.");

  return [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) {
    report_tail_models(spec, scheduler, findings);
    const TailIndex index(spec.sorted, spec.sample);
    report_tail_index(spec, index, findings);
    // These tests are of the amounts as they were recorded.
    if (spec.sample.is_complete()) {
      report_independence(spec, index, scheduler, findings);
    } else {
      report_independence(spec, TailIndex(spec.sorted), scheduler, findings);
    }
    report_tail_plots(spec, findings);
    findings.show("The generalised Pareto tail, with profile-likelihood intervals", "estimates",
                  {"threshold", "quantity", "level", "return_period", "layer", "estimate", "std_error",
                   "ci_low", "ci_high", "status"},
                  {"model", "gpd"});
    findings.show("The models by their distance from the excesses", "goodness_of_fit",
                  {"threshold", "rank", "model", "anderson_darling", "simulated_p_value"});
    findings.show("The shape by each method, as xi = 1/alpha", "shapes");
    findings.show("The price for one loss, by each model", "estimates",
                  {"model", "threshold", "layer", "estimate", "std_error"}, {"quantity", "layer_price"});
    findings.show("Tests of independence", "tests", {"test", "statistic", "p_value"});
    findings.show("To paste into a scenario", "scenario_lines");
  };
}

}  // namespace

Study tail_study() { return {"tail", {"data", "tail", "layer"}, prepare_tail, brief_tail}; }

}  // namespace cramer
