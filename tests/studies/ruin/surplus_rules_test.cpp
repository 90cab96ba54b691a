// Interest, a Brownian term, dividends and injections. Unless a test says otherwise, its values for
// exponential claims come from the closed forms of their Laplace transforms, inverted in high precision by an
// independent program.

#include <fmt/format.h>
#include <cmath>

#include "numerics/special_functions.hpp"
#include "support/surpluses.hpp"

namespace cramer::test {
namespace {

RowView at(const Result& result, double horizon) { return row(result, "ruin", {{"horizon", horizon}}); }

RowView flow(const Result& result, double horizon, const char* quantity) {
  return row(result, "cash_flows", {{"horizon", horizon}, {"quantity", quantity}});
}

/// Gamma claims of shape 1 are exponential, but no closed form knows it.
std::string disguised_exponential() { return line("'poisson', mean = 1", "'gamma', shape = 1, scale = 1"); }

}  // namespace

TEST_CASE("Ruin with interest is Segerdahl's, even under a negative loading") {
  const Result result = run(insurer(exponential_claims(2, 1.5), 2.7,
                                    "initial_surplus = 12, horizon = [3, 15, inf], interest = 0.09"));
  check_both(at(result, 3), 0.0306257021);
  check_both(at(result, 15), 0.1329462217);
  check_both(at(result, infinity), 0.1556083525);
  check_both(
      at(run(insurer(disguised_exponential(), 1.1, "initial_surplus = 5, horizon = inf, interest = 0.06")),
         infinity),
      0.1535172802, 1e-4);
}

TEST_CASE("Ruin with a Brownian term is Dufresne and Gerber's") {
  const Result result = run(
      insurer(exponential_claims(), 1.25, "initial_surplus = 5, horizon = [2, 10, inf], volatility = 0.8"));
  check_both(at(result, 2), 0.04191133646);
  check_both(at(result, 10), 0.1914103806);
  check_both(at(result, infinity), 0.3796428091);
  check_both(
      at(run(insurer(disguised_exponential(), 1.25, "initial_surplus = 5, horizon = inf, volatility = 0.8")),
         infinity),
      0.3796428091, 1e-4);

  // R solves 1/(1 - R) + 0.32 R = 1.25.
  const double root = (1.57 - std::sqrt(1.57 * 1.57 - 4 * 0.32 * 0.25)) / 0.64;
  CHECK_THAT(at(result, 10)["adjustment_coefficient"], WithinRel(root, 1e-9));
  CHECK(at(result, 2)["gerber_bound"] < at(result, 2)["lundberg_bound"]);
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("A Brownian term alone follows the law of its first passage") {
  const Result result = run(insurer(exponential_claims(0), 0.5,
                                    "initial_surplus = [0.5, 3, 12], horizon = [0.5, 4], volatility = 1.5"));
  for (const RowView& cell : rows(result, "ruin")) {
    const double u = cell["initial_surplus"];
    const double drift = 0.5 * cell["horizon"];
    const double deviation = 1.5 * std::sqrt(cell["horizon"]);
    check_estimate(cell, normal_survival((u + drift) / deviation) +
                             std::exp(-u / 2.25) * normal_survival((u - drift) / deviation));
    CHECK(cell["mean_deficit"] == 0);
  }
}

TEST_CASE("At a year's end the Brownian term has earned its interest") {
  const double deviation = 2 * std::sqrt(-std::expm1(-0.6) / 0.6);
  const Result result = run(insurer(
      exponential_claims(0), 1,
      "initial_surplus = [1, 9], horizon = 1, volatility = 2, interest = 0.3, observed = 'year_end'"));
  for (const RowView& cell : rows(result, "ruin"))
    check_estimate(cell, normal_survival((cell["initial_surplus"] - std::expm1(-0.3) / 0.3) / deviation));
}

TEST_CASE("Rare ruin stays cheap under interest and under a Brownian term") {
  const auto [premium, keys, truth] = GENERATE(table<double, std::string, double>(
      {{1.2, "initial_surplus = 35, horizon = 10, interest = 0.06", 4.437980802e-10},
       {1.2, "initial_surplus = 35, horizon = inf, interest = 0.06", 1.487367987e-09},
       {1.5, "initial_surplus = 66, horizon = 70, volatility = 1", 2.941437856e-09},
       {1.5, "initial_surplus = 66, horizon = inf, volatility = 1", 1.646469432e-08}}));
  const RowView cell = row(
      run(insurer(exponential_claims(), premium, keys, "", 1e6), {"simulation.relative_error=0.01"}), "ruin");
  check_both(cell, truth);
  CHECK(cell["target_met"] == 1);
  CHECK(cell["paths"] < 1e5);
}

TEST_CASE("Heavy tails with interest or a Brownian term agree with their lattices") {
  const std::string lomax = line("'poisson', mean = 1", "'lomax', shape = 3, scale = 2");
  check_agreement(run(insurer(lomax, 1.1, "initial_surplus = [3, 80], horizon = inf, interest = 0.05")),
                  "ruin", 5e-3);
  // A limit, and a rare huge claim, that lie far beyond the lattice.
  const std::string limited =
      "{ frequency = { family = 'poisson', mean = 1 }, severity = { family = 'lomax', shape = 1.5, scale = 1 "
      "}, policy_limit = 2000 }";
  for (const std::string& lines :
       {limited, lomax + line("'poisson', mean = 1e-4", "'constant', value = 2000")})
    check_agreement(run(insurer(lines, 2.5, "initial_surplus = 10, horizon = inf, interest = 0.05")), "ruin",
                    0.05);
  check_agreement(
      run(insurer(lomax, 1.6, "initial_surplus = [3, 60], horizon = inf, volatility = 0.5", "", 3e4)), "ruin",
      1e-3);
}

TEST_CASE("Dividends are de Finetti's") {
  const std::string keys = "initial_surplus = 4, horizon = [20, inf], discount = 0.03, dividend_barrier = 8";
  const Result result = run(insurer(exponential_claims(), 1.25, keys));
  check_both(flow(result, infinity, "dividends"), 5.813190624);
  check_both(flow(result, 20, "dividends"), 2.866855816);
  check_both(at(result, 20), 0.3286333407);
  CHECK(at(result, infinity)["estimate"] == 1);
  CHECK(std::isnan(at(result, 20)["lundberg_bound"]));
  check_both(flow(run(insurer(disguised_exponential(), 1.25, keys)), infinity, "dividends"), 5.813190624,
             1e-4);

  // Without a discount W(u) is proportional to 1 - ψ(u), and ψ(u) = 0.8 exp(-0.2u). What lies above the
  // barrier is paid at once.
  const Result undiscounted =
      run(insurer(exponential_claims(), 1.25, "initial_surplus = 7, horizon = inf, dividend_barrier = 5"));
  check_both(flow(undiscounted, infinity, "dividends"), 2 + (1 - 0.8 * std::exp(-1)) / (0.16 * std::exp(-1)));
  check_agreement(
      run(insurer(
          disguised_exponential(), 1.25,
          "initial_surplus = 4, horizon = inf, discount = 0.08, interest = 0.05, dividend_barrier = 8")),
      "cash_flows", 1e-4);
}

TEST_CASE("Dividends that begin late are not cut short") {
  check_agreement(
      run(insurer(
          exponential_claims(), 1,
          "initial_surplus = 40, horizon = inf, discount = 0.1, interest = 0.01, dividend_barrier = 100", "",
          2e4)),
      "cash_flows", 1e-3);
}

TEST_CASE("Injections make each deficit good") {
  const Result result =
      run(insurer(exponential_claims(), 1.2,
                  "initial_surplus = 3, horizon = [10, inf], discount = 0.05, capital_injections = true"));
  check_both(flow(result, infinity, "injections"), 1.146329958);
  check_both(flow(result, 10, "injections"), 0.6932162794);
  // Undiscounted, they add up to the excess of the largest loss over the surplus: ψ(u)/R.
  const Result all = run(insurer(exponential_claims(), 1.5,
                                 "initial_surplus = 3, horizon = inf, capital_injections = true", "", 2e4));
  check_both(flow(all, infinity, "injections"), 2 * std::exp(-1));
  for (const char* more : {"volatility = 1", "dividend_barrier = 6"})
    check_agreement(
        run(insurer(
            exponential_claims(), 1.2,
            fmt::format(
                "initial_surplus = 2, horizon = [6, inf], discount = 0.2, capital_injections = true, {}",
                more))),
        "cash_flows", 1e-5);

  // A Brownian motion that is held at 0 needs exp(-θu)/θ, where θ²/2 - cθ = q.
  const double theta = 0.1 + std::sqrt(0.01 + 0.6);
  check_estimate(row(run(insurer(exponential_claims(0), 0.1,
                                 "initial_surplus = 1, horizon = inf, discount = 0.3, volatility = 1, "
                                 "capital_injections = true")),
                     "cash_flows"),
                 std::exp(-theta) / theta);
}

TEST_CASE("Cash flows of a clockwork insurer can be counted by hand") {
  // From 1, at 2 a year: the barrier of 3 is reached after a year, and the claim of 4 at 1.5 leaves a deficit
  // of 1.
  const std::string keys =
      "initial_surplus = 1, horizon = 2, dividend_barrier = 3, discount = 0.1, capital_injections = true";
  const Result always = run(insurer(clockwork(1.5, 4), 2, keys, "", 64));
  CHECK_THAT(flow(always, 2, "dividends")["estimate"],
             WithinRel(20 * (std::exp(-0.1) - std::exp(-0.15)), 1e-9));
  CHECK_THAT(flow(always, 2, "injections")["estimate"], WithinRel(std::exp(-0.15), 1e-9));
  // Seen at year ends from 2, it is 4 and is cut to 3, and then it is 1.
  const Result yearly = run(insurer(clockwork(1.5, 4), 2, keys + ", observed = 'year_end'", "", 64),
                            {"ruin.initial_surplus=2"});
  CHECK_THAT(flow(yearly, 2, "dividends")["estimate"], WithinRel(std::exp(-0.1), 1e-9));
  CHECK(flow(yearly, 2, "injections")["estimate"] == 0);
  CHECK(at(yearly, 2)["estimate"] == 0);
}

TEST_CASE("The fan holds the surplus's percentiles") {
  const Result result =
      run(insurer(exponential_claims(0), 1, "initial_surplus = 100, horizon = 4, volatility = 3", "", 4e5),
          {"simulation.method=crude"});
  const RowView last = rows(result, "surplus_fan").back();
  CHECK_THAT(last["time"], WithinAbs(4, 1e-9));
  for (const int percent : {5, 25, 50, 95}) {
    const double p = percent / 100.0;
    const double reached = 1 - normal_survival((last[fmt::format("percentile_{}", percent)] - 104) / 6);
    CHECK_THAT(reached, WithinAbs(p, 4 * std::sqrt(p * (1 - p) / last["paths"])));
  }
}

TEST_CASE("Courses give the same bits on every target and on any number of threads") {
  const std::string mixed = line("'negative_binomial', mean = 2, size = 5", "'lognormal', mean = 1, cv = 1");
  const std::string tower =
      "{ attachment = 4, limit = 4, premium = 0.2, reinstatements = 1, reinstatement_rate = 1, "
      "no_claims_bonus = 0.2 }";
  for (const std::string& scenario :
       {insurer(exponential_claims(3), 3.5,
                "initial_surplus = [2, 30], horizon = 6, interest = 0.05, sensitivities = true", "", 3000),
        insurer(exponential_claims(), 1.5,
                "initial_surplus = [1, 30], horizon = 6, volatility = 1, capital_injections = true, discount "
                "= 0.1",
                "", 3000),
        insurer(mixed + clockwork(0.7, 0.5), 4,
                "initial_surplus = 3, horizon = 4, dividend_barrier = 6, interest = 0.1", tower, 3000),
        insurer(mixed + exponential_claims(), 4, "horizon = 3, target_probability = 1e-5", tower, 3000)})
    check_reproducible(scenario, {"simulation.check=false"});
}

TEST_CASE("Rules that have no exact step together are refused by name") {
  const auto refused = [](const std::string& keys, double premium = 1.2,
                          const std::vector<std::string>& overrides = {}) {
    return refusal(insurer(exponential_claims(), premium, "initial_surplus = 3, horizon = 5, " + keys),
                   overrides);
  };
  CHECK_THAT(refused("volatility = 1, interest = 0.03"),
             ContainsSubstring("volatility and interest") && ContainsSubstring("year_end"));
  CHECK_THAT(refused("volatility = 1, dividend_barrier = 9"),
             ContainsSubstring("volatility and dividend_barrier"));
  CHECK(refused("volatility = 1, interest = 0.03, dividend_barrier = 9, observed = 'year_end'").empty());
  CHECK_THAT(refused("dividend_barrier = 9", 0), ContainsSubstring("positive net premium"));
  CHECK_THAT(refused("dividend_barrier = 9", 1.2, {"simulation.method=tilted"}),
             ContainsSubstring("cannot be tilted"));
  CHECK_THAT(refused("interest = 0.1", 1.2, {"simulation.method=conditional"}),
             ContainsSubstring("no interest"));
  CHECK_THAT(refused("observed = 'year_end'", 1.2, {"ruin.horizon=0.5"}), ContainsSubstring("no year ends"));
  CHECK_THAT(refused("interest = -0.01"), ContainsSubstring("ruin.interest"));
}

}  // namespace cramer::test
