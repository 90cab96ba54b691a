#include <fmt/format.h>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

std::string power(const char* test, const char* truth, double size, const char* more = "") {
  return fmt::format(
      "study = \"power\"\nsimulation.paths = 2e4\n[power]\ntest = \"{}\"\ntruth = {}\nsample_size = {}\n{}",
      test, truth, size, more);
}

constexpr const char* poisson = R"({ family = "poisson", mean = 0.5 })";
constexpr const char* overdispersed = R"({ family = "negative_binomial", mean = 0.5, size = 20 })";

TEST_CASE("Rejection rates agree with a separate simulation within four combined standard errors") {
  for (const char* name : {"power_carriere", "power_ruohonen"}) {
    const Result result = run_example(name);
    REQUIRE(rows(result, "checks").size() == 4);
    for (const RowView& check : rows(result, "checks")) CHECK(std::abs(check["z"]) < 4);
  }
}

TEST_CASE("In large samples a test has its nominal size") {
  const std::string null = fmt::format("null = {}", poisson);
  const std::string scenario = GENERATE_COPY(
      power("overdispersion_score", poisson, 1e7), power("carriere_poisson", poisson, 1e7),
      power("chi_square", poisson, 1e7), power("carriere_specified", poisson, 1e7, null.c_str()),
      power("carriere_gamma", overdispersed, 1e9),
      power("delaporte_likelihood_ratio", R"({ family = "negative_binomial", mean = 1, size = 1 })", 1e7),
      power("bivariate_independence", fmt::format("{{ x = {0}, y = {0} }}", poisson).c_str(), 1e7),
      power("rank", R"({ family = "lomax", shape = 1, scale = 1 })", 500));
  CAPTURE(scenario);
  CHECK(row(run(scenario), "power").distance(0.05) < 4);
}

TEST_CASE("The power of the score test, and the sample size for it, follow its normal limit") {
  // The statistic has mean √(n/2) mean/size, which is 1.645 + 0.842 for a power of 80%; its variance is
  // near 1.
  const double size = 2 * square((1.644854 + 0.841621) * 2000 / 0.5);
  const Result result =
      run(power("overdispersion_score", R"({ family = "negative_binomial", mean = 0.5, size = 2000 })",
                std::round(size), "target_power = 0.8"));
  CHECK(row(result, "power").distance(0.8) < 4);
  // Four standard errors of the corrected power are 9% of the size, and the search stops within 2%.
  CHECK_THAT(row(result, "sample_sizes")["sample_size"], WithinRel(size, 0.11));
}

TEST_CASE("The difference-sign test has the size that Eulerian numbers give") {
  // Of the 720 orders of six values, 2 rise always or never, and only those reject.
  CHECK(row(run(power("difference_sign", R"({ family = "exponential", mean = 1 })", 6, "alpha = 0.01")),
            "power")
            .distance(2.0 / 720) < 4);
}

TEST_CASE("Tests of order find a trend and autoregression") {
  CHECK(row(run(power("rank", R"({ family = "gamma", shape = 5, scale = 1, trend = 1 })", 200)),
            "power")["ci_low"] > 0.99);
  CHECK(row(run(power("turning_point", R"({ family = "exponential", mean = 1, autoregression = 0.8 })", 500)),
            "power")["ci_low"] > 0.99);
}

TEST_CASE("Replications with no statistic are counted") {
  const RowView cell =
      row(run(power("overdispersion_score", R"({ family = "poisson", mean = 0.01 })", 100)), "power");
  const double none = std::exp(-1.0);
  CHECK_THAT(cell["undefined"] / 2e4, WithinAbs(none, 4 * std::sqrt(none * (1 - none) / 2e4)));
}

TEST_CASE("A test without a truth of its kind is refused") {
  CHECK_THAT(refusal(power("rank", poisson, 100)), ContainsSubstring("Give a severity"));
  CHECK_THAT(refusal(power("carriere_specified", poisson, 100)), ContainsSubstring("power.null"));
}

TEST_CASE("Power is reproducible") { check_reproducible(power("carriere_gamma", overdispersed, 1e5)); }

TEST_CASE("A hypothesis too wide to tabulate is refused") {
  CHECK_THAT(refusal(power("chi_square", R"({ family = "negative_binomial", mean = 1000, size = 0.06 })", 100,
                           R"(model = "poisson_inverse_gaussian")")),
             ContainsSubstring("beyond a million claims"));
}

}  // namespace
}  // namespace cramer::test
