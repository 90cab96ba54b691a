#include "studies/tail/tail.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_programme.hpp"
#include "input/tables/data_file.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {
namespace {

constexpr std::size_t least_losses = 10;

Job prepare(const Section& root) {
  const Section data = root.section("data");
  const Section keys = root.optional_section("tail");
  keys.allow({"thresholds", "order_statistics", "levels", "payout_probability", "frequency", "added_loss",
              "smoothing", "lags", "subsets"});
  for (const Section& layer : root.optional_sections("layer", max_layers))
    layer.allow({"name", "attachment", "limit", "share"});

  TailSpec spec;
  spec.series = read_losses(data);
  const std::size_t n = spec.series.size();
  if (n < least_losses)
    data.fail("file", fmt::format("there are only {} losses.", n),
              fmt::format("A tail needs at least {}.", least_losses));
  spec.sorted = spec.series;
  sort_values(spec.sorted);
  spec.displacement = data.number("above", Range::non_negative(), 0);
  spec.data_keys = inline_text(data.node());
  spec.thresholds =
      keys.has("thresholds")
          ? keys.numbers("thresholds", {spec.displacement, 1e100}, 100)
          : std::vector{
                spec.sorted[n - 1 - std::clamp<std::size_t>(n / 10, n / 2 < 30 ? n / 2 : 30, 10'000)]};
  spec.order_statistics = keys.numbers_or("order_statistics", Range::count(2, static_cast<double>(n)),
                                          {static_cast<double>(std::max<std::size_t>(n / 10, 3))});
  spec.levels = keys.has("levels") ? keys.numbers("levels", Range::probability(), 100)
                                   : std::vector{0.99, 0.995, 0.999};
  if (keys.has("payout_probability"))
    spec.payout_probabilities = keys.numbers("payout_probability", Range::probability(), 100);
  if (keys.has("frequency")) spec.frequency = keys.positive("frequency");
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
        "With so many losses there is no bootstrap, band or permutation test by default; simulation.paths "
        "asks for them.");

  return [spec = std::move(spec)](Scheduler& scheduler, Findings& findings) {
    report_tail_models(spec, scheduler, findings);
    const TailIndex index(spec.sorted);
    report_tail_index(spec, index, findings);
    report_independence(spec, index, scheduler, findings);
    report_tail_plots(spec, findings);
    findings.show(
        "The generalised Pareto tail, with bootstrap intervals", "estimates",
        {"threshold", "quantity", "level", "layer", "estimate", "std_error", "ci_low", "ci_high", "status"},
        {"model", "gpd"});
    findings.show("The shape by each method", "estimates",
                  {"model", "threshold", "order_statistics", "estimate", "std_error", "status"},
                  {"quantity", "shape"});
    findings.show("The price for one loss, by each model", "estimates",
                  {"model", "threshold", "layer", "estimate", "std_error"}, {"quantity", "layer_price"});
    findings.show("Tests of independence", "tests", {"test", "statistic", "p_value"});
    findings.show("To paste into a scenario", "scenario_lines");
  };
}

}  // namespace

Study tail_study() { return {"tail", {"data", "tail", "layer"}, prepare}; }

}  // namespace cramer
