#include <fmt/format.h>

#include <boost/math/distributions/poisson.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr std::string_view to_one_percent = "relative_error = 0.01, paths = 1e9";

std::string rare_scenario(std::string_view lines, std::string_view layer,
                          std::string_view effort = to_one_percent) {
  return fmt::format("study = 'layers'\n{}\nlayer = {{ name = 'top', {} }}\nsimulation = {{ {} }}", lines,
                     layer, effort);
}

std::string counted(std::string_view frequency, std::string_view severity) {
  return fmt::format("line = {{ frequency = {{ family = {} }}, severity = {{ family = {} }} }}", frequency,
                     severity);
}

RowView top(const Result& result, std::string_view quantity) {
  return rows(result, "losses", {{"view", "top"}, {"quantity", quantity}}).front();
}

/// Each is found to 1% in at most a million years, and lies within four standard errors of the truth.
void check_rare(const Result& result, double mean, double chance) {
  for (const auto& [quantity, truth] : {std::pair("mean", mean), std::pair("p_positive", chance)}) {
    const RowView found = top(result, quantity);
    INFO(quantity << " " << found["estimate"] << " for " << truth);
    CHECK(found["std_error"] <= 0.01 * found["estimate"]);
    CHECK(found["paths"] <= 1e6);
    CHECK(std::abs(found.distance(truth)) < 4);
  }
  CHECK_THAT(notes(result), ContainsSubstring("The target of 0.01 was met"));
  CHECK_THAT(notes(result), !ContainsSubstring("No year had a loss"));
}

double poisson_chance(double mean, int count) { return pdf(boost::math::poisson(mean), count); }

}  // namespace

TEST_CASE("A stop loss on a geometric number of exponential claims is found down to 1e-12") {
  // The sum is 0 or, half the time, exponential with mean 2.
  const double deductible = GENERATE(12, 40, 54);
  const double chance = std::exp(-deductible / 2) / 2;
  const Result result =
      run(rare_scenario(counted("'negative_binomial', mean = 1, size = 1", "'exponential', mean = 1"),
                        fmt::format("aggregate_deductible = {}, aggregate_limit = 2", deductible)));
  const double mean = 2 * chance * (1 - std::exp(-1.0));
  check_rare(result, mean, chance);
  CHECK(std::abs(top(result, "p_exhaust").distance(chance * std::exp(-1.0))) < 4);
  CHECK(std::abs(top(result, "sd").distance(std::sqrt(8 * chance * (1 - 2 * std::exp(-1.0)) - mean * mean))) <
        4);
  CHECK(std::abs(top(result, "tail_value_at_risk").distance(mean / 0.01)) < 4);
  CHECK(top(result, "value_at_risk")["estimate"] == 0);
}

TEST_CASE("A layer that one claim in a billion years reaches has its closed form") {
  const bool by_time = GENERATE(false, true);
  const Result result = run(rare_scenario(
      counted("'poisson', mean = 1000", "'pareto1', shape = 2, minimum = 1"),
      fmt::format(
          "attachment = 1e6, limit = 1e6, reinstatements = 1, reinstatement_rate = 1, pro_rata_time = {}",
          by_time)));
  const double mean = 1000 * (1 / 1e6 - 1 / 2e6);
  check_rare(result, mean, 1e-9);
  // A loss of y reinstates y/limit, and on average has half of the year to go.
  CHECK(std::abs(top(result, "reinstatement_premium").distance(mean * mean / 1e6 * (by_time ? 0.5 : 1))) < 4);
}

TEST_CASE("A stop loss on a heavy tail is found where one claim or many may reach it") {
  // The references are the engine's Fourier values, which no tilted year enters.
  const std::string claims =
      GENERATE("'lognormal', mean = 1, cv = 1", "'lognormal', mean = 0.1, cv = 3",
               "'lomax', shape = 3, scale = 0.5", "'weibull', shape = 0.6, scale = 0.6");
  const Result result =
      run(rare_scenario(counted("'poisson', mean = 50", claims), "aggregate_deductible = 170"));
  REQUIRE(top(result, "p_positive")["numeric"] < 1e-5);
  check_rare(result, top(result, "mean")["numeric"], top(result, "p_positive")["numeric"]);
  CHECK(rows(result, "checks", {{"name", "tilted mean of top"}}).size() == 1);
}

TEST_CASE("Tilted years keep a shock's claims together, and a sum on the deductible pays nothing") {
  const Result result = run(rare_scenario(R"(line = [
  { name = 'a', frequency = { family = 'poisson', mean = 0.5 }, severity = { family = 'constant', value = 0.1 } },
  { name = 'b', frequency = { family = 'poisson', mean = 0 }, severity = { family = 'constant', value = 0.2 } }]
common_shock = { lines = ['a', 'b'], frequency = { family = 'poisson', mean = 0.2 } })",
                                          "aggregate_deductible = 1.9"));
  double mean = 0;
  double chance = 0;
  for (int own = 0; own < 40; ++own) {
    for (int shocks = 0; shocks < 20; ++shocks) {
      const int tenths = own + 3 * shocks - 19;
      const double both = tenths > 0 ? poisson_chance(0.5, own) * poisson_chance(0.2, shocks) : 0;
      chance += both;
      mean += both * tenths / 10;
    }
  }
  check_rare(result, mean, chance);
}

TEST_CASE("Tilted years share out the claims of mixed lines, and leave out those that no layer sees") {
  // Above 1 both lines pay exponential amounts, on a geometric count of mean 4/e.
  const Result result = run(rare_scenario(R"(line = [
  { name = 'a', frequency = { family = 'poisson', mean = 3 }, severity = { family = 'exponential', mean = 1 } },
  { name = 'b', frequency = { family = 'poisson', mean = 1 }, severity = { family = 'exponential', mean = 1 } }]
common_mixing = { lines = ['a', 'b'], family = 'gamma', variance = 1 })",
                                          "attachment = 1, aggregate_deductible = 50"));
  const double claims = 4 / std::exp(1.0);
  const double chance = claims / (1 + claims) * std::exp(-50 / (1 + claims));
  check_rare(result, chance * (1 + claims), chance);
}

TEST_CASE("An event table's rare layer is tilted") {
  const Result result =
      run(rare_scenario("line.events.file = 'e.csv'",
                        "basis = 'event', attachment = 10, limit = 10, aggregate_deductible = 45"),
          {}, {{"e.csv", "event,rate,loss\n1,3,8\n2,0.05,25\n3,0.02,400\n"}});
  double mean = 0;
  for (int events = 5; events < 20; ++events) mean += poisson_chance(0.07, events) * (10 * events - 45);
  check_rare(result, mean, boost::math::gamma_p(5, 0.07));
}

TEST_CASE("Only the automatic method tilts, and without a target only where few years pay") {
  const auto paths_of = [](double chance, std::string_view effort) {
    const Result result = run(rare_scenario(counted("'poisson', mean = 1", "'exponential', mean = 1"),
                                            fmt::format("attachment = {}", -std::log(chance)), effort));
    CHECK(std::abs(top(result, "mean").distance(chance)) < 4);
    CHECK(top(result, "value_at_risk")["paths"] == 1e6);
    return top(result, "mean")["paths"];
  };
  CHECK(paths_of(1e-4, "paths = 1e6") < 1e6);
  CHECK(paths_of(1e-4, "paths = 1e6, method = 'crude'") == 1e6);
  CHECK(paths_of(3e-3, "paths = 1e6") == 1e6);
}

TEST_CASE("A rare layer with an account keeps the plain years that the account needs") {
  const Result result =
      run(rare_scenario(counted("'poisson', mean = 1", "'exponential', mean = 1"),
                        "attachment = 6, premium = 0.01", "relative_error = 0.03, paths = 1e8"));
  // A year's relative variance is 2 e^6.
  CHECK(top(result, "value_at_risk")["paths"] > 0.8 * 2 * std::exp(6.0) / (0.03 * 0.03));
}

TEST_CASE("Tilted years have the same bits on any threads and target") {
  check_reproducible(rare_scenario(counted("'poisson', mean = 50", "'lognormal', mean = 1, cv = 1"),
                                   "aggregate_deductible = 170", "paths = 2e4, check = false"));
}

}  // namespace cramer::test
