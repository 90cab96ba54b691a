// The capital for a probability of ruin, and the derivatives of that probability.

#include <fmt/format.h>
#include <cmath>

#include "support/surpluses.hpp"

namespace cramer::test {
namespace {

RowView capital(const Result& result, double probability) {
  return row(result, "capital", {{"probability", probability}});
}

RowView slope(const Result& result, const char* parameter, const char* line = "") {
  return row(result, "sensitivities", {{"parameter", parameter}, {"line", line}});
}

}  // namespace

TEST_CASE("One set of paths gives the capital for each probability") {
  // Roots of the inverted Laplace transform, found by an independent program.
  const Result result =
      run(insurer(exponential_claims(10), 11, "horizon = 5, target_probability = [0.005, 1e-6]"));
  check_both(capital(result, 0.005), 26.72598665);
  check_both(capital(result, 1e-6), 55.1006247);
  CHECK(capital(result, 1e-6)["std_error"] < 1e-3 * 55);
  CHECK(result.find("ruin") == nullptr);

  // Ultimately ψ(u) = exp(-u/3) 2/3.
  const Result ultimate = run(insurer(
      exponential_claims(), 1.5, "horizon = inf, target_probability = [0.7, 0.2, 1e-4, 1e-15]", "", 2e4));
  for (const double p : {0.2, 1e-4, 1e-15}) check_both(capital(ultimate, p), -3 * std::log(1.5 * p));
  CHECK(capital(ultimate, 0.7)["ci_high"] == 0);
  const std::vector<RowView> curve = rows(ultimate, "ruin_curve");
  check_estimate(curve[curve.size() / 2], std::exp(-curve[curve.size() / 2]["initial_surplus"] / 3) / 1.5);
}

TEST_CASE("Capital against heavy tails, interest and year ends agrees with the lattices") {
  const std::string lomax = line("'poisson', mean = 1", "'lomax', shape = 2.5, scale = 1.5");
  for (const char* keys : {"horizon = 10", "horizon = inf", "horizon = 3, observed = 'year_end'"})
    check_agreement(
        run(insurer(lomax, 1.3, fmt::format("{}, target_probability = [0.005, 1e-6]", keys), "", 5e4)),
        "capital", 1e-3);
  check_agreement(run(insurer(exponential_claims(), 1.1,
                              "horizon = [8, inf], interest = 0.05, target_probability = 1e-7", "", 3e4)),
                  "capital", 1e-4);
}

TEST_CASE("The interval of a capital holds an atom") {
  // Without income the loss is a Poisson count of claims of 2: P(N > 3) = 0.019 and P(N > 4) = 0.0037.
  const RowView found = capital(run(insurer(line("'poisson', mean = 1", "'constant', value = 2"), 0,
                                            "horizon = 1, target_probability = 0.01")),
                                0.01);
  CHECK(found.covers(8));
  CHECK(found["ci_high"] - found["ci_low"] < 0.1);
}

TEST_CASE("Capital stops where the loss does") {
  // A stop loss leaves at most 12 of a year's claims, against an income of 11.5.
  const std::string stop_loss = "{ aggregate_deductible = 12, premium = 1.5 }";
  const RowView yearly =
      capital(run(insurer(exponential_claims(10), 13,
                          "horizon = 5, observed = 'year_end', target_probability = 1e-4", stop_loss, 2e4),
                  {"simulation.check=false"}),
              1e-4);
  CHECK((yearly.covers(2.5) && yearly["ci_high"] < 2.51));
  const Result always = run(
      insurer(exponential_claims(10), 13, "horizon = 1, target_probability = [0.005, 1e-6]", stop_loss, 2e4));
  CHECK(capital(always, 0.005)["ci_high"] < capital(always, 1e-6)["ci_low"]);
  CHECK(capital(always, 1e-6)["estimate"] < 12);
  CHECK(std::isfinite(capital(always, 1e-6)["ci_high"]));

  // All claims are ceded, for 0.4 more than the income.
  const RowView sure =
      capital(run(insurer(exponential_claims(), 1, "horizon = 5, interest = 0.05, target_probability = 1e-4",
                          "", 2e4),
                  {"reinsurance={ retention = 0, rate = 1.4 }"}),
              1e-4);
  CHECK(sure.covers(-8 * std::expm1(-0.25)));
  CHECK_THAT(sure["estimate"], WithinAbs(-8 * std::expm1(-0.25), 1e-4));
}

TEST_CASE("Crude paths that cannot see the target still give an interval that holds it") {
  const std::string scenario =
      insurer(exponential_claims(), 1.2, "horizon = 5, target_probability = [0.005, 1e-6]", "", 2e4);
  const Result crude = run(scenario, {"simulation.method=crude"});
  const double truth = capital(run(scenario), 1e-6)["numeric"];
  CHECK(capital(crude, 1e-6).covers(truth));
  CHECK(capital(crude, 1e-6)["estimate"] < 1.5 * truth);
  check_estimate(capital(crude, 0.005), capital(crude, 0.005)["numeric"]);
  CHECK_THAT(notes(crude), ContainsSubstring("Too few paths"));
}

TEST_CASE("No capital is enough without profit, or under a low barrier") {
  const Result loss = run(insurer(exponential_claims(), 0.9, "horizon = inf, target_probability = 0.01"));
  CHECK(std::isinf(capital(loss, 0.01)["estimate"]));
  CHECK_THAT(notes(loss), ContainsSubstring("lack of net profit"));
  // From the barrier itself ruin has a probability of 0.227.
  const Result paid_out =
      run(insurer(exponential_claims(), 1.25,
                  "horizon = 20, dividend_barrier = 8, target_probability = [0.3286333407, 0.2]"));
  check_both(capital(paid_out, 0.3286333407), 4, 1e-4);
  CHECK(std::isinf(capital(paid_out, 0.2)["estimate"]));
  CHECK_THAT(refusal(insurer(exponential_claims(), 1.2, "horizon = 5")),
             ContainsSubstring("initial_surplus"));
  CHECK_THAT(refusal(insurer(exponential_claims(), 1.2,
                             "horizon = 5, target_probability = 0.01, sensitivities = true")),
             ContainsSubstring("Add initial_surplus"));
}

TEST_CASE("The Danish tower's capital is that of a plain simulation") {
  const Result result = run_example("danish_capital", {"ruin.horizon=1"});
  CHECK(rows(result, "checks").size() == 1);
  CHECK(result.failed_checks() == 0);
  CHECK(capital(result, 1e-6)["target_met"] == 1);
}

TEST_CASE("Sensitivities are the derivatives of the exact probability") {
  // Differences of the inverted transform in 50 digits, by an independent program.
  const Result result = run(
      insurer(exponential_claims(), 1.2, "initial_surplus = 5, horizon = 10, sensitivities = true", "", 3e5));
  check_both(slope(result, "frequency", "line1"), 0.464887455, 1e-3);
  check_both(slope(result, "premium_rate"), -0.2971705605, 1e-3);
  check_both(slope(result, "initial_surplus"), -0.05466102041, 1e-3);

  // Ultimately ψ = ρ exp((ρ - 1) u) with ρ = λ/c. Two lines of like claims have one derivative.
  const double u = GENERATE(0.0, 45.0);
  const Result ultimate =
      run(insurer(exponential_claims(0.25) + exponential_claims(0.75), 1.5,
                  fmt::format("initial_surplus = {}, horizon = inf, sensitivities = true", u), "", 5e4));
  const double ruin = std::exp(-u / 3) / 1.5;
  for (const char* name : {"line1", "line2"})
    check_estimate(slope(ultimate, "frequency", name), ruin * (1 + u / 1.5));
  check_estimate(slope(ultimate, "premium_rate"), -ruin * (1 + u / 1.5) / 1.5);
  check_estimate(slope(ultimate, "initial_surplus"), -ruin / 3);
}

TEST_CASE("Sensitivities hold under every rule, and under a layer") {
  for (const char* keys : {"initial_surplus = 20, interest = 0.05", "initial_surplus = 4, volatility = 1",
                           "initial_surplus = 4, dividend_barrier = 8"})
    check_agreement(
        run(insurer(exponential_claims(), 1.2, fmt::format("horizon = 10, sensitivities = true, {}", keys))),
        "sensitivities", 5e-3);
  check_agreement(run(insurer(exponential_claims(4), 5,
                              "initial_surplus = 7, horizon = 3, sensitivities = true, observed = 'year_end'",
                              "{ attachment = 1, limit = 2, premium = 1.4 }")),
                  "sensitivities", 0.01);

  // Each claim ruins, so ψ = 1 - 1/(1 + mt) under an exponential intensity of mean m.
  const std::string mixed = line("'negative_binomial', mean = 0.5, size = 1", "'constant', value = 1");
  check_estimate(slope(run(insurer(mixed, 0, "initial_surplus = 0.5, horizon = 4, sensitivities = true")),
                       "frequency", "line1"),
                 4.0 / 9);
  const Result yearly =
      run(insurer(line("'binomial', trials = 3, probability = 0.3", "'exponential', mean = 1"), 1,
                  "initial_surplus = 2, horizon = 4, sensitivities = true", "", 1e4));
  CHECK(std::isnan(slope(yearly, "frequency", "line1")["estimate"]));
  CHECK_THAT(notes(yearly), ContainsSubstring("which come singly"));
}

}  // namespace cramer::test
