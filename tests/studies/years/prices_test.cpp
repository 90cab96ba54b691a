// Distortion prices, their allocation, and each line's TVaR by itself.
#include <fmt/format.h>

#include <cmath>

#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

const char* const one_claim = "'binomial', trials = 1, probability = 1";

std::string priced(const std::string& lines, const std::string& layers, const std::string& distortion,
                   double paths = 2e5) {
  return programme(
      lines, layers,
      fmt::format("risk.distortions = [{{ family = {} }}]\nsimulation.paths = {}", distortion, paths));
}

RowView price(const Result& result, const char* view, const char* own = "all") {
  return row(result, "prices", {{"view", view}, {"line", own}});
}

struct KnownDistortion {
  std::string keys;
  std::function<double(double)> g;
  double assets = 200;  ///< The integral ends here.
};

}  // namespace

TEST_CASE(
    "Prices are the integrals of the distorted survival function, and gamma lines share them by their "
    "shapes") {
  // The gross loss is gamma with a shape of 4, of which the first line has a quarter whatever the total.
  const auto beyond = [](double x) { return gamma_upper(4, x); };
  const double quantile = find_root([&](double x) { return beyond(x) - 0.01; }, 1, 50);
  const auto capital = [](double s) { return (s + 0.1) / 1.1; };
  const KnownDistortion known = GENERATE_COPY(
      KnownDistortion{"'wang', parameter = 0.4",
                      [](double s) { return s < 1 ? normal_survival(-normal_quantile(s) - 0.4) : 1; }},
      KnownDistortion{"'proportional_hazard', parameter = 0.7", [](double s) { return std::pow(s, 0.7); }},
      KnownDistortion{"'dual_power', parameter = 3", [](double s) { return 1 - std::pow(1 - s, 3); }},
      KnownDistortion{"'tvar', parameter = 0.95", [](double s) { return std::min(20 * s, 1.0); }},
      KnownDistortion{"'cost_of_capital', parameter = 0.1, assets = 9", capital, 9},
      KnownDistortion{"'cost_of_capital', parameter = 0.1, level = 0.99", capital, quantile});
  INFO(known.keys);
  const Result result =
      run(priced(line(one_claim, "'gamma', shape = 1, scale = 1", "a") +
                     line(one_claim, "'gamma', shape = 3, scale = 1", "b"),
                 "{ name = 'stop', aggregate_deductible = 5, aggregate_limit = 20 }", known.keys));
  const auto distorted = [&](double x) { return known.g(beyond(x)); };
  const double gross = integrate(distorted, 0, known.assets);
  check_figure(price(result, "gross"), gross, 1e-6);
  CHECK(price(result, "gross", "a").distance(gross / 4) < 4);
  const double layer_assets = known.assets == quantile ? quantile - 5 : known.assets;
  check_figure(price(result, "stop"), integrate(distorted, 5, 5 + std::min(layer_assets, 20.0)), 1e-6);
  for (const char* view : {"stop", "gross", "net"}) {
    if (std::isnan(price(result, view, "a")["estimate"])) {
      CHECK_THAT(notes(result), ContainsSubstring("No year reaches the assets"));
    } else {
      CHECK_THAT(price(result, view, "a")["estimate"] + price(result, view, "b")["estimate"],
                 WithinRel(price(result, view)["estimate"], 1e-12));
    }
  }
}

TEST_CASE("Tied years share their weight, and assets that run out are paid pro rata") {
  // Four equally likely years: (0, 0), (10, 0), (0, 10) and (10, 30).
  const Files files{{"y.csv", "year,a,b\n2,10,0\n3,0,10\n4,10,30\n"}};
  const std::string lines =
      "{ name = 'a', years = { file = 'y.csv', count = 4, loss = 'a' } }, { name = 'b', years = { file = "
      "'y.csv', count = 4, loss = 'b' } }";
  // g is 7/16 at 1/4 and 15/16 at 3/4.
  const Result dual = run(priced(lines, "", "'dual_power', parameter = 2"), {}, files);
  CHECK_THAT(price(dual, "gross")["estimate"], WithinRel(40 * 7 / 16.0 + 10 * 8 / 16.0, 1e-12));
  CHECK_THAT(price(dual, "gross", "a")["estimate"], WithinRel(10 * 7 / 16.0 + 5 * 8 / 16.0, 1e-12));
  const Result capital =
      run(priced(lines, "", "'cost_of_capital', parameter = 0.25, assets = 20"), {}, files);
  CHECK_THAT(price(capital, "gross")["estimate"], WithinRel((10 + 5) / 1.25, 1e-12));
  CHECK_THAT(price(capital, "gross", "a")["estimate"], WithinRel((15 / 4.0 + 5 / 4.0) / 1.25, 1e-12));
}

TEST_CASE("A light line gets less than its share of the mean") {
  // Computed apart from this project, by FFT with a second convolution for the line's mean given the total.
  const std::string lines =
      line("'poisson', mean = 10", "'lognormal', mean = 5, cv = 0.5", "a") +
      line("'negative_binomial', mean = 1, size = 2", "'lognormal', mean = 30, cv = 1", "b");
  const auto [keys, all, light] = GENERATE(table<std::string, double, double>(
      {{"'wang', parameter = 0.3", 95.07122747, 52.42222619},
       {"'proportional_hazard', parameter = 0.8", 92.81383977, 51.24788327},
       {"'dual_power', parameter = 2", 104.7983574, 55.27272124},
       {"'tvar', parameter = 0.99", 331.4335246, 55.71768424},
       {"'cost_of_capital', parameter = 0.1, assets = 250", 94.6884521, 49.54814731}}));
  INFO(keys);
  const Result result = run(priced(lines, "", keys, 4e5));
  check_figure(price(result, "gross"), all, 2e-6);
  CHECK(price(result, "gross", "a").distance(light) < 4);
  CHECK(price(result, "gross", "b").distance(all - light) < 4);
}

TEST_CASE("A price that is infinite, or has no standard error, says so") {
  const auto with = [](double shape, double power) {
    return run(priced(line(one_claim, fmt::format("'lomax', shape = {}, scale = 1", shape)),
                      "{ name = 'xl', attachment = 1, limit = 3 }",
                      fmt::format("'proportional_hazard', parameter = {}", power), 5e4));
  };
  const Result infinite = with(2, 0.5);
  CHECK(price(infinite, "gross")["estimate"] == infinity);
  CHECK_THAT(notes(infinite), ContainsSubstring("The price is infinite"));
  check_figure(price(infinite, "xl"), std::log(2.5), 1e-6);

  // The price is 1/(shape power - 1).
  const Result rough = with(3, 0.8);
  CHECK(std::isfinite(price(rough, "gross")["estimate"]));
  CHECK(std::isnan(price(rough, "gross")["std_error"]));
  CHECK(std::abs(price(rough, "gross")["numeric"] - 1 / 1.4) <= price(rough, "gross")["numeric_error"]);
  CHECK_THAT(notes(rough), ContainsSubstring("no standard error"));
  check_figure(price(with(5, 0.8), "gross"), 1 / 3.0);
}

TEST_CASE("A price allows for the years that the sample cannot hold") {
  const std::string usual = line(one_claim, "'exponential', mean = 1");
  const Result extreme = run(priced(usual, "", "'tvar', parameter = 0.9999", 1e4));
  CHECK(std::isnan(price(extreme, "gross")["std_error"]));
  CHECK_THAT(price(extreme, "gross")["numeric"], WithinRel(1 + std::log(1e4), 1e-4));

  // Once in 3e6 years there is a claim of 1e6.
  const std::string lines =
      usual + line("'binomial', trials = 1, probability = 3e-7", "'constant', value = 1e6");
  const RowView rare = price(run(priced(lines, "", "'proportional_hazard', parameter = 0.8", 1e4)), "gross");
  const double truth = 1 / 0.8 + 1e6 * std::pow(3e-7, 0.8);
  CHECK(rare.covers(truth));
  CHECK_THAT(rare["numeric"], WithinRel(truth, 1e-3));
}

TEST_CASE("Each line's TVaR by itself stands beside its share") {
  const std::string scenario =
      programme(line(one_claim, "'exponential', mean = 1", "a") +
                    line(one_claim, "'lomax', shape = 1.5, scale = 1", "b"),
                "{ name = 'xl', lines = 'a', attachment = 2 }", "risk.levels = 0.99\nsimulation.paths = 2e5");
  const Result result = run(scenario);
  const auto alone = [&](const char* view, const char* own) {
    return row(result, "tail_shares", {{"view", view}, {"line", own}});
  };
  for (const auto& [view, truth] :
       {std::pair("gross", 1 + std::log(100)), {"xl", std::log(100) - 1}, {"net", 2.0}})
    CHECK(std::abs(alone(view, "a")["stand_alone"] - truth) <=
          4 * alone(view, "a")["stand_alone_std_error"] + 1e-12);
  CHECK(alone("gross", "a")["allocated"] < alone("gross", "a")["stand_alone"] / 2);
  CHECK(alone("xl", "b")["stand_alone"] == 0);
  CHECK(std::isnan(alone("gross", "b")["stand_alone_std_error"]));
  for (const double paths : {0.0, 2e5})
    CHECK(rows(run(scenario, {fmt::format("risk.stand_alone_paths={}", paths)}), "tail_shares")
              .front()["stand_alone_paths"] == paths);
}

TEST_CASE("Distortions that make no sense are refused") {
  const auto refused = [](const std::string& keys) { return refusal(priced(sure_claims({1}), "", keys)); };
  CHECK_THAT(refused("'cost_of_capital', parameter = 0.1"),
             ContainsSubstring("assets") && ContainsSubstring("level"));
  CHECK_THAT(refused("'proportional_hazard', parameter = 1.5"), ContainsSubstring("cannot be 1.5"));
  CHECK_THAT(refused("'wang', parameter = 0.1, assets = 3"), ContainsSubstring("unknown key"));
}

}  // namespace cramer::test
