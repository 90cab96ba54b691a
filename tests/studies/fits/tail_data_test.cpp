#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "inference/severity/gpd_region.hpp"
#include "support/samples.hpp"

namespace cramer::test {
namespace {

constexpr const char* tail = R"(study = "tail"
data.file = "x.csv"
tail = { thresholds = 4, levels = 0.999, frequency = 50, return_periods = 100 }
layer = { attachment = 20, limit = 20 }
simulation.paths = 19)";

/// Generalised Pareto with shape 1/2 and scale 1: P(X > x) = (1 + x/2)^-2, so 20 xs 20 costs 2/11 - 2/21.
double loss_at(double chance) { return 2 / std::sqrt(chance) - 2; }
constexpr double layer_price = 2.0 / 11 - 2.0 / 21;

Files losses(std::string text, int count, const std::function<std::string(int, double)>& cells) {
  Uniforms uniform(4);
  for (int i = 0; i < count; ++i) text += '\n' + cells(i, uniform());
  return {{"x.csv", text + '\n'}};
}

Files capped_at_16() {
  return losses("loss", 20'000, [](int, double u) { return fmt::format("{}", std::min(loss_at(u), 16.0)); });
}

TEST_CASE("The intervals of a tail cover at 30 excesses, and miss to both sides") {
  constexpr int samples = 1000;
  const double shape = GENERATE(0.1, 0.5);
  const auto excess_at = [](const Gpd& law, double share) { return at_depth(law, std::log(share / 0.001)); };
  const double truth = excess_at({shape, 1}, 0.1);
  Uniforms uniform(1);
  double too_low = 0;
  double too_high = 0;
  for (int i = 0; i < samples; ++i) {
    LossSample excesses{{}};
    for (int k = 0; k < 300; ++k) {
      if (const double u = 10 * uniform(); u < 1) excesses.exact.push_back((std::pow(u, -shape) - 1) / shape);
    }
    std::ranges::sort(excesses.exact);
    const GpdFit fit = fit_gpd(excesses);
    const Interval interval = fit.found()
                                  ? GpdRegion(excesses, fit.law, {fit.excesses / 300, 300}).range(excess_at)
                                  : Interval{0, 0};
    too_low += interval.high < truth ? 1 : 0;
    too_high += interval.low > truth ? 1 : 0;
  }
  const double tolerance = 3.5 * std::sqrt(0.025 * 0.975 / samples);
  CHECK_THAT(too_low / samples, WithinAbs(0.025, tolerance));
  CHECK_THAT(too_high / samples, WithinAbs(0.025, tolerance));
}

TEST_CASE("Capped losses get a warning, and with their limit the tail is recovered") {
  CHECK_THAT(notes(run(tail, {}, capped_at_16())), ContainsSubstring("tied at 16"));
  const Result result = run(tail, {"data.limit=16", "tail.order_statistics=1000"}, capped_at_16());
  CHECK_THAT(notes(result), !ContainsSubstring("tied at"));
  CHECK(estimate_of(result, "gpd", "shape").distance(0.5) < 4);
  CHECK(estimate_of(result, "gpd", "layer_price").distance(layer_price) < 4);
  CHECK(estimate_of(result, "gpd_moments", "shape").text("status") == "no fit");
  CHECK_THAT(estimate_of(result, "qq", "shape").text("status"), ContainsSubstring("censored"));
  // A limit that no loss reaches explains no ties.
  CHECK_THAT(notes(run(tail, {"data.limit=17"}, capped_at_16())), ContainsSubstring("tied at 16"));
}

TEST_CASE("Hill's estimator allows for limits and for thresholds of single rows") {
  const Files file = losses("loss,threshold,limit", 5000, [](int i, double u) {
    const double threshold = i % 4 == 0 ? 5 : 1;
    const double limit = i % 3 == 0 ? 8 : 30;
    return fmt::format("{},{},{}", std::min(threshold / std::sqrt(u), limit), threshold, limit);
  });
  const Result result = run(tail, {"tail.order_statistics=2000"}, file);
  for (const char* model : {"hill", "smoothed_hill", "pareto"})
    CHECK(row(result, "shapes", {{"model", model}}).distance(0.5) < 4);
  CHECK(estimate_of(result, "pareto", "shape").distance(2) < 4);
}

TEST_CASE(
    "With thresholds and limits by row, a price is that of one recorded loss, in tail and spliced alike") {
  // Half of the rows are recorded from 2 up, which a quarter of all losses reach, and some stop at 3. A tenth
  // are recorded from 6 up, which a sixteenth reach. So a recorded loss stands for 0.4 + 2 + 1.6 = 4.
  const Files file = losses("loss,threshold,limit", 30'000, [](int i, double u) {
    const double threshold = std::array{0, 0, 0, 0, 2, 2, 2, 2, 2, 6}.at(static_cast<std::size_t>(i % 10));
    const double limit = i % 10 == 4 ? 3 : 1e9;
    return fmt::format("{},{},{}", std::min(loss_at(u / square(1 + threshold / 2)), limit), threshold, limit);
  });
  const Result result = run(tail, {}, file);
  const RowView price = estimate_of(result, "gpd", "layer_price");
  CHECK(price.distance(4 * layer_price) < 4);
  CHECK(price["std_error"] < 0.04 * price["estimate"]);
  CHECK(estimate_of(result, "gpd_all", "layer_price").distance(4 * layer_price) < 4);

  const Result spliced = run(R"(study = "layers"
line = { frequency = { family = "poisson", mean = 1 }, severity = { family = "spliced", threshold = 6, data.file = "x.csv" } }
layer = { attachment = 20, limit = 20 }
simulation.paths = 1000)",
                             {}, file);
  CHECK_THAT(
      row(spliced, "losses", {{"view", "layer1"}, {"quantity", "mean"}})["numeric"],
      WithinRel(estimate_of(run(tail, {"tail.thresholds=6"}, file), "gpd", "layer_price")["estimate"], 1e-6));
}

TEST_CASE("A frequency gives yearly costs and return periods, and the true model ranks above a wrong one") {
  const Result result =
      run(tail, {}, losses("loss", 20'000, [](int, double u) { return fmt::format("{}", loss_at(u)); }));
  CHECK(estimate_of(result, "gpd", "layer_yearly_cost").distance(50 * layer_price) < 4);
  CHECK(estimate_of(result, "gpd", "layer_return_period").distance(121.0 / 50) < 4);
  CHECK(estimate_of(result, "gpd", "return_level").distance(loss_at(1.0 / 5000)) < 4);
  CHECK(row(result, "goodness_of_fit", {{"model", "gpd"}})["rank"] <= 2);
  CHECK(row(result, "goodness_of_fit", {{"model", "pareto"}})["rank"] == 5);
  CHECK(row(result, "goodness_of_fit", {{"model", "pareto"}})["simulated_p_value"] == 0.05);
  CHECK(rows(result, "notes", {{"kind", "warning"}}).empty());
  CHECK_THAT(refusal("study = 'tail'\ndata.file = 'data/danish_fire.csv'\ntail.return_periods = 10"),
             ContainsSubstring("tail.frequency"));
}

TEST_CASE("Losses that start abruptly, stand in order of size, or seem to end get a warning") {
  const Files above = losses("loss", 400, [](int, double u) { return fmt::format("{}", loss_at(u / 4)); });
  CHECK_THAT(notes(run(tail, {}, above)), ContainsSubstring("pile up at 2.0"));
  CHECK_THAT(notes(run(tail, {"data.threshold=2"}, above)), !ContainsSubstring("pile up"));
  const Files by_year =
      losses("loss", 400, [](int i, double u) { return fmt::format("{}", loss_at((i % 50 + u) / 50)); });
  CHECK_THAT(notes(run(tail, {}, by_year)), ContainsSubstring("sorted by size"));
  const Files bounded =
      losses("loss", 400, [](int, double u) { return fmt::format("{}", 10 - 10 * std::cbrt(u)); });
  CHECK_THAT(notes(run(tail, {}, bounded)), ContainsSubstring("below a layer"));
}

}  // namespace
}  // namespace cramer::test
