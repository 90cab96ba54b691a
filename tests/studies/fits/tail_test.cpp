// McNeil's table and Resnick's figures are the references of the built-in scenario danish_tail.
#include <fmt/format.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_01.hpp>

#include "support/samples.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr const char* tail_scenario = R"(study = "tail"
data.file = "x.csv"
tail = { thresholds = 10, order_statistics = 2000 }
simulation.paths = 20)";

/// 20,000 losses by inversion; `loss` is given a survival probability.
Files losses(const std::function<double(double)>& loss) {
  boost::random::mt19937_64 random(5);
  std::string text = "loss\n";
  for (int i = 0; i < 20'000; ++i)
    text += fmt::format("{}\n", loss(1 - boost::random::uniform_01<double>()(random)));
  return {{"x.csv", text}};
}

TEST_CASE("Both fits of the generalised Pareto law recover its parameters") {
  const double shape = GENERATE(-0.3, 0.01, 0.3, 1.5);
  const Result result =
      run(tail_scenario, {}, losses([=](double u) { return 10 + 4 * (std::pow(u, -shape) - 1) / shape; }));
  CHECK(estimate_of(result, "gpd", "shape").distance(shape) < 4);
  CHECK(estimate_of(result, "gpd", "scale").distance(4) < 4);
  if (shape < 0.5) CHECK(estimate_of(result, "gpd_moments", "shape").distance(shape) < 4);
}

TEST_CASE("The estimators of the tail index recover a Pareto tail, and the tests accept independence") {
  const Result result = run(tail_scenario, {}, losses([](double u) { return std::pow(u, -1 / 1.5); }));
  for (const char* model : {"hill", "smoothed_hill", "qq", "moment"})
    CHECK(estimate_of(result, model, "shape").distance(1 / 1.5) < 4);
  for (const char* test : {"turning_point", "difference_sign", "rank"})
    CHECK(std::abs(row(result, "tests", {{"test", test}})["statistic"]) < 4);
}

TEST_CASE("Permutation tests find autoregression") {
  double last = 0;
  const Result result =
      run(tail_scenario, {}, losses([&](double u) { return last = 0.5 * last + std::pow(u, -1 / 1.5); }));
  for (const char* test : {"permutation_autocorrelation", "permutation_linear_programming"})
    CHECK(row(result, "tests", {{"test", test}})["p_value"] == 1.0 / 21);
  CHECK_THAT(row(result, "autoregression", {{"lag", 1.0}})["coefficient"], WithinAbs(0.5, 0.01));
}

TEST_CASE("The remaining recomputed figures of McNeil and Resnick hold") {
  const Result result = run_example("danish_tail", {"tail.thresholds=10", "tail.order_statistics=2156"});
  CHECK_THAT(estimate_of(result, "qq", "alpha")["estimate"], WithinAbs(1.386283, 1e-6));
  CHECK_THAT(estimate_of(result, "gpd", "scale")["estimate"], WithinAbs(6.975468, 1e-5));
  CHECK_THAT(estimate_of(result, "gpd", "tail_location")["estimate"], WithinAbs(-0.851165, 1e-5));
  CHECK_THAT(estimate_of(result, "gpd", "tail_scale")["estimate"], WithinAbs(1.582593, 1e-5));
  CHECK_THAT(estimate_of(result, "lognormal", "meanlog")["estimate"], WithinAbs(-4.21049, 1e-4));
}

TEST_CASE("A threshold above all losses has no fit, and the others still run") {
  const Result result = run_example("danish_tail", {"tail.thresholds=[10, 300]"});
  const auto shapes = rows(result, "estimates", {{"model", "gpd"}, {"quantity", "shape"}});
  REQUIRE(shapes.size() == 2);
  CHECK(shapes[0].text("status").empty());
  CHECK(shapes[1].text("status") == "no fit");
}

TEST_CASE("Drawing the tail's parameters afresh widens a layer's losses") {
  const RowView sd = row(run_example("danish_layer"), "parameter_uncertainty", {{"quantity", "sd"}});
  CHECK(sd["estimate"] > sd["with_fixed_parameters"] + 8 * sd["std_error"]);
}

TEST_CASE("Spliced claims agree with the numeric ruin probability") {
  const RowView cell =
      row(run(one_line(
              R"(family = "spliced", threshold = 10, data = { file = "data/danish_fire.csv", above = 1 })",
              "premium.loading = 0.2\nruin = { initial_surplus = 50, horizon = 20 }")),
          "ruin");
  CHECK(cell.distance(cell["numeric"], cell["numeric_error"]) < 4);
}

TEST_CASE("The tail study is reproducible") {
  check_reproducible(tail_scenario, {R"(data.file="data/danish_fire.csv")", "simulation.paths=200"});
}

TEST_CASE("Rounded losses get a warning about ties") {
  std::string text = "loss\n";
  for (int i = 0; i < 400; ++i) text += std::to_string(1 + i / 2 * 37 % 101) + '\n';
  CHECK_THAT(notes(run("study = 'tail'\ndata.file = 'x.csv'\nsimulation.paths = 20", {}, {{"x.csv", text}})),
             ContainsSubstring("Tied losses"));
}

}  // namespace
}  // namespace cramer::test
