// Atoms, cancellation, underflow, and figures that a few years carry.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/programmes.hpp"

namespace cramer::test {
namespace {

/// The quantile of the saved years themselves.
double saved_quantile(const Result& result, std::size_t view, double level) {
  const std::vector<double> all = all_years(result);
  std::vector<double> own;
  for (std::size_t i = view; i < all.size(); i += result.years.columns.size()) own.push_back(all[i]);
  const auto nth = own.begin() + std::llround(std::ceil(level * static_cast<double>(own.size()) - 1e-6)) - 1;
  std::ranges::nth_element(own, nth);
  return *nth;
}

TEST_CASE("A quantile on a multiple of the limit is exact, whatever lies beside it") {
  // Half the claims fill the layer. The others add up to every value between, on both sides of each multiple.
  const auto [limit, share] = GENERATE(std::pair(2e6, 1.0), std::pair(1234567.0, 0.175), std::pair(0.1, 1.0));
  const Result result = run(
      programme(line(R"("poisson", mean = 1)", fmt::format(R"("pareto1", shape = 1, minimum = {})", limit)),
                fmt::format("{{ attachment = {0}, limit = {0}, share = {1} }}", limit, share),
                "simulation.paths = 2e6\nrisk = { ground_up = false, save_years = true, levels = [0.75, "
                "0.92, 0.984] }"));
  // P(S = k limit) = exp(-1)/(2^k k!), which is 0.18, 0.046 and 0.0077, and the levels lie inside these
  // steps.
  for (const auto& [level, losses] : {std::pair(0.75, 1.0), std::pair(0.92, 2.0), std::pair(0.984, 3.0)}) {
    const RowView found = figure(result, "layer1", "value_at_risk", level);
    REQUIRE_THAT(saved_quantile(result, 0, level), WithinRel(losses * limit * share, 1e-15));
    CHECK_THAT(found["estimate"], WithinRel(losses * limit * share, 1e-15));
    CHECK(found["std_error"] == 0);
  }
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("An atom that no limit foretells is exact too") {
  // Every claim from 3.7 to 50 leaves a net of 3.7, and larger ones leave more.
  const Result result =
      run(programme(line(R"("poisson", mean = 1)", R"("lomax", shape = 1, scale = 1)"),
                    "{ attachment = 3.7, limit = 46.3 }", "risk.return_periods = [10, 20]"));
  for (const RowView& found : rows(result, "exceedance", {{"view", "net"}, {"curve", "largest_claim"}})) {
    CHECK(found["estimate"] == 3.7);
    CHECK(found["ci_low"] == 3.7);
    CHECK(found["ci_high"] == 3.7);
  }
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("An interval is no narrower than the binning allows") {
  // All years lie within a few buckets. The truth is the quantile of the one claim.
  const Result result = run(programme(
      line(R"("binomial", trials = 1, probability = 1)", R"("lognormal", meanlog = 1, sdlog = 1e-5)"), "",
      "simulation.check = false\nrisk.levels = 0.5"));
  CHECK(figure(result, "gross", "value_at_risk", 0.5).covers(std::exp(1.0)));
  // E(X | X > median) = 2 Φ(σ) exp(μ + σ²/2).
  CHECK(figure(result, "gross", "tail_value_at_risk", 0.5)
            .covers(std::exp(1 + 5e-11) * std::erfc(-1e-5 / std::sqrt(2.0))));
}

TEST_CASE("Adjoining layers leave no remainder of rounding") {
  std::string layers;
  for (int k = 0; k < 100; ++k) layers += fmt::format("{{ attachment = {:.2f}, limit = 0.05 }},", 0.05 * k);
  const Result result = run(programme(line(R"("poisson", mean = 1)", R"("exponential", mean = 1)"), layers,
                                      "simulation = { paths = 1e5, check = false }"));
  CHECK(figure(result, "net", "p_positive").distance(-std::expm1(-std::exp(-5.0))) < 4);
}

TEST_CASE("The net of a huge claim is what the cedant keeps") {
  const auto [layers, net] = GENERATE(table<std::string, double>(
      {{"{ attachment = 5 }", 5 + 5 + 3},
       {"{ aggregate_deductible = 20 }", 20},
       {"{ aggregate_deductible = 20, aggregate_limit = 30 }, { aggregate_deductible = 60 }", 30},
       {"{ attachment = 4, aggregate_deductible = 7 }, { share = 0.5, stage = 2 }", (4 + 4 + 3 + 7) / 2.0},
       {"{ attachment = 2, share = 0.7 }, { attachment = 2, share = 0.2 }, { attachment = 2, share = 0.1 }",
        6}}));
  const Result result = run(programme(sure_claims({1e30, 3, 1e18}), layers,
                                      "simulation = { paths = 200, check = false }\nrisk.save_years = true"));
  const std::vector<double> years = all_years(result);
  for (std::size_t i = result.years.columns.size(); i <= years.size(); i += result.years.columns.size())
    CHECK_THAT(years[i - 1], WithinRel(net, 1e-14));
}

TEST_CASE("A stop loss on claims without a mean leaves its priority") {
  const Result result = run(programme(line(R"("poisson", mean = 1)", R"("lomax", shape = 0.1, scale = 1)"),
                                      "{ aggregate_deductible = 20 }", "simulation.paths = 1e5"));
  CHECK(figure(result, "net", "p_positive").distance(-std::expm1(-1.0)) < 4);
  CHECK(figure(result, "net", "value_at_risk", 0.99)["estimate"] == 20);
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Tiny gamma shapes give positive claims") {
  const double shape = GENERATE(5e-3, 1e-4, 1e-6);
  const Result result = run(programme(
      line(R"("poisson", mean = 1)", fmt::format(R"("gamma", shape = {}, scale = {})", shape, 1 / shape)),
      "{ share = 1e-9 }", "simulation.paths = 1e5"));
  for (const char* view : {"layer1", "gross", "net"})
    CHECK(figure(result, view, "p_positive").distance(-std::expm1(-1.0)) < 4);
  CHECK_THAT(figure(result, "gross", "sd")["numeric"], WithinRel(std::sqrt(1 + 1 / shape), 1e-6));
  CHECK(result.failed_checks() == 0);
}

/// Of 200 seeds, a true 95% leaves 180 or fewer covered once in 370 times.
void check_coverage(const std::string& scenario, const std::vector<std::pair<Row, double>>& truths) {
  std::vector<int> covered(truths.size());
  for (int seed = 1; seed <= 200; ++seed) {
    const Result result = run(scenario, {fmt::format("seed={}", seed), "simulation.check=false"});
    for (std::size_t i = 0; i < truths.size(); ++i)
      covered[i] += row(result, "losses", truths[i].first).covers(truths[i].second) ? 1 : 0;
  }
  CAPTURE(covered);
  CHECK(std::ranges::min(covered) > 180);
}

TEST_CASE("Intervals cover where a few years carry the figure") {
  const auto of = [](const char* view, const char* quantity) {
    return Row{{"view", view}, {"quantity", quantity}};
  };
  const std::string heavy = programme(line(R"("poisson", mean = 2)", R"("lognormal", mean = 1, cv = 10)"), "",
                                      "simulation.paths = 1e4\nrisk.variance_loading = 0.1");
  check_coverage(heavy, {{of("gross", "mean"), 2},
                         {of("gross", "sd"), std::sqrt(202.0)},
                         {of("gross", "variance_premium"), 22.2}});
  CHECK_THAT(notes(run(heavy)),
             ContainsSubstring("A few years carry the figure") && ContainsSubstring("gross sd"));

  // Three years in 10,000 reach the layer, each with an exponential loss.
  check_coverage(programme(line(R"("poisson", mean = 1)", R"("exponential", mean = 1)"),
                           fmt::format("{{ attachment = {} }}", -std::log(3e-4)), "simulation.paths = 1e4"),
                 {{of("layer1", "mean"), 3e-4}, {of("layer1", "sd"), std::sqrt(6e-4)}});

  // And one year in 10,000 has no claim to use the layer up.
  check_coverage(
      programme(line(fmt::format(R"("poisson", mean = {})", -std::log(1e-4)), R"("constant", value = 5)"),
                "{ aggregate_limit = 1 }", "simulation.paths = 1e4"),
      {{of("layer1", "mean"), 1 - 1e-4}, {of("layer1", "sd"), std::sqrt(1e-4 * (1 - 1e-4))}});
}

TEST_CASE("Intervals cover where it takes many claims to cause a rare loss") {
  // A geometric number of exponential claims is 0 or, half the time, exponential with mean 2.
  const double beyond = std::exp(-6.0) / 2;
  const double years = GENERATE(1e3, 1e4);
  constexpr int seeds = 400;
  int means = 0;
  int deviations = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Result result = run(programme(
        line(R"("negative_binomial", mean = 1, size = 1)", R"("exponential", mean = 1)"),
        "{ aggregate_deductible = 12 }",
        fmt::format("seed = {}\nsimulation = {{ paths = {}, check = false }}\nrisk.ground_up = false", seed,
                    years)));
    means += figure(result, "layer1", "mean").covers(2 * beyond) ? 1 : 0;
    deviations += figure(result, "layer1", "sd").covers(std::sqrt(8 * beyond - square(2 * beyond))) ? 1 : 0;
  }
  CHECK(std::min(means, deviations) >= 0.95 * seeds - 3.5 * std::sqrt(0.95 * 0.05 * seeds));
}

TEST_CASE("Years that are all alike get no allowance for a rare one") {
  const Result result = run(programme(sure_claims({80, 20}), "", "simulation.paths = 100"));
  CHECK(figure(result, "gross", "mean")["std_error"] == 0);
  CHECK_THAT(row(result, "tail_shares", {{"view", "gross"}, {"level", 0.99}, {"line", "line1"}})["ci_high"],
             WithinAbs(0.8, 1e-6));
}

TEST_CASE("Notes on layers point to what is there") {
  const Result unhit = run(programme(line(R"("poisson", mean = 1)", R"("lomax", shape = 1.5, scale = 1)"),
                                     "{ attachment = 1e7 }", "simulation.paths = 1e3"));
  CHECK(figure(unhit, "layer1", "mean")["ci_high"] == infinity);
  CHECK_THAT(figure(unhit, "layer1", "mean")["numeric"], WithinRel(2 / std::sqrt(1 + 1e7), 1e-6));
  CHECK_THAT(notes(unhit), ContainsSubstring("read numeric") && !ContainsSubstring("read ci_high"));

  const std::string lines = line(R"("poisson", mean = 0)", R"("constant", value = 1)", "a") +
                            line(R"("poisson", mean = 0)", R"("constant", value = 2)", "b");
  const Result shock =
      run(programme(lines, "",
                    R"(common_shock = { lines = ["a", "b"], frequency = { family = "poisson", mean = 1 } })"),
          {"simulation.paths=1e3"});
  CHECK(row(shock, "exceedance",
            {{"view", "gross"}, {"curve", "largest_claim"}, {"return_period", 10.0}})["estimate"] == 2);
  CHECK(curve(shock, "gross", "largest_event", 10)["estimate"] == 3);

  CHECK_THAT(refusal(programme(lines, "", "risk.return_periods = [1, 10]")),
             ContainsSubstring("Give a number above 1 and up to"));
  CHECK_THAT(refusal(programme(lines, "", "risk.levels = 1e-13")),
             ContainsSubstring("from 1e-12 to 0.999999999999"));
}

}  // namespace
}  // namespace cramer::test
