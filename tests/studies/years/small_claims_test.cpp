#include <fmt/format.h>

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "model/sampling/claim_cells.hpp"
#include "model/sampling/piece_nodes.hpp"
#include "model/sampling/samplers.hpp"
#include "model/sampling/sum_expansion.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

constexpr const char* tower =
    R"({ name = "xs", attachment = 2e6, limit = 8e6 }, { name = "quota", share = 0.3, stage = 2 })";

std::string large_claims() {
  return line(R"("poisson", mean = 5)", R"("pareto1", shape = 4.5, minimum = 1e6)", "large");
}

}  // namespace

TEST_CASE("Cells keep the mean of exponential claims and follow their quantiles") {
  const double threshold = std::log(64.0);
  const auto table = fit_cells(tabulate(make_severity(Exponential{1}), infinity, {}, threshold).pieces());
  REQUIRE(table.has_value());
  const std::vector<kernels::ClaimCell> cells = table.value_or(CellTable()).cells;
  double mean = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const auto [place, weight] : gauss_nodes()) {
      const double drawn = polynomial_at(cells[cell].coefficients, 1 + place);
      CHECK_THAT(drawn, WithinRel(-std::log1p(-(static_cast<double>(cell) + place) / 256 * 63 / 64), 5e-6));
      mean += weight * drawn / 256;
    }
  }
  CHECK_THAT(mean, WithinRel(1 - threshold / 63, 1e-9));
}

TEST_CASE("An expansion is as close to a gamma sum as it says") {
  // So few exponential claims exceed 40 that the sum of n is gamma to the last digit.
  const auto sums = expand_sums(tabulate(make_severity(Exponential{1}), infinity, {}, 40), 1e6);
  REQUIRE(sums.has_value());
  const auto [law, stated] = sums.value_or(ExpandedSums());
  const double n = law.least_count;
  double worst = 0;
  for (int tenths = -40; tenths <= 40; ++tenths) {
    const double z = tenths / 10.0;
    double standard = 0;
    for (std::size_t k = 0; k < law.terms.size(); ++k)
      standard += polynomial_at(law.terms.at(k), z) * std::pow(n, -static_cast<double>(k) / 2);
    const double sum = n * law.mean + std::sqrt(n * law.variance) * standard;
    worst = std::max(worst, std::abs(boost::math::gamma_p(n, sum) - std::erfc(-z / std::sqrt(2)) / 2));
  }
  CHECK(worst <= stated);
  CHECK(stated <= expansion_tolerance);
}

TEST_CASE("Many small claims have the law of their sum under any frequency") {
  const std::string frequency =
      GENERATE(R"("poisson", mean = 5e4)", R"("negative_binomial", mean = 5e4, size = 1)",
               R"("poisson_inverse_gaussian", mean = 5e4, dispersion = 0.1)",
               R"("binomial", trials = 2e5, probability = 0.25)",
               R"("generalized_poisson", lambda = 1e4, theta = 0.8)");
  const std::string severity =
      GENERATE(R"("gamma", shape = 1.5, scale = 2000)", R"("lognormal", mean = 3000, cv = 3)");
  CAPTURE(frequency, severity);
  const Result result = run(programme(line(frequency, severity, "small") + large_claims(), tower,
                                      "simulation.paths = 3e5\nrisk.return_periods = [1.5, 200]"));
  CHECK(row(result, "small_claims", {{"line", "small"}}).text("method") == "sums");
  CHECK(row(result, "small_claims", {{"line", "small"}})["error"] <= expansion_tolerance);
  CHECK(result.failed_checks() == 0);
  CHECK(std::abs(figure(result, "gross", "mean").distance(1.5e8 + 5 * 4.5e6 / 3.5)) < 4);
}

TEST_CASE("The largest of many small claims has its own law, down to low return periods") {
  const Result result = run(programme(line(R"("poisson", mean = 2e4)", R"("exponential", mean = 1)"), "",
                                      "simulation.paths = 2e5\nrisk.return_periods = [1.001, 1.2, 100]"));
  REQUIRE(row(result, "small_claims").text("method") == "sums");
  for (const RowView& point : rows(result, "exceedance", {{"view", "gross"}, {"curve", "largest_claim"}}))
    CHECK(std::abs(point.distance(std::log(-2e4 / std::log1p(-1 / point["return_period"])))) < 4);
}

TEST_CASE("Sums of claims on a lattice stay on it") {
  // 1,000 claims of 10 or 30 come to 10,000 plus 20 times a binomial count.
  const Result result = run(programme(
      line(
          R"("binomial", trials = 1000, probability = 1)",
          R"("mixture", weights = [0.5, 0.5], components = [{ family = "constant", value = 10 }, { family = "constant", value = 30 }])"),
      "", "simulation.paths = 2e5\nrisk.save_years = true"));
  REQUIRE(row(result, "small_claims").text("method") == "sums");
  const std::vector<double> years = all_years(result);
  CHECK(std::ranges::all_of(years, [](double loss) { return std::fmod(loss, 20) == 0; }));
  for (const double k : {460.0, 499.0, 530.0}) {
    const double p = cdf(boost::math::binomial(1000, 0.5), k);
    const auto found =
        static_cast<double>(std::ranges::count_if(years, [&](double loss) { return loss <= 1e4 + 20 * k; })) /
        2;
    CHECK(std::abs(found - 2e5 * p) < 4 * std::sqrt(2e5 * p * (1 - p)));
  }
}

TEST_CASE("The crude method draws every claim, and agrees") {
  const std::string text = programme(
      line(R"("negative_binomial", mean = 800, size = 4)", R"("lognormal", mean = 9000, cv = 2)", "small") +
          line(R"("poisson", mean = 20)", R"("lomax", shape = 6, scale = 1e6)", "middling") + large_claims(),
      tower, "simulation.paths = 1e5");
  const Result fast = run(text);
  const Result crude = run(text, {"simulation.method=crude", "seed=2"});
  CHECK(row(fast, "small_claims", {{"line", "small"}}).text("method") == "sums");
  CHECK(row(fast, "small_claims", {{"line", "middling"}}).text("method") == "cells");
  CHECK(rows(crude, "small_claims", {{"method", "exact"}}).size() == 3);
  CHECK(fast.failed_checks() + crude.failed_checks() == 0);
  for (const char* table : {"losses", "exceedance", "tail_shares"}) {
    const std::vector<RowView> theirs = rows(crude, table);
    for (const RowView& own : rows(fast, table)) {
      CAPTURE(table, own.row);
      const RowView& other = theirs.at(own.row);
      CHECK(std::abs(own["estimate"] - other["estimate"]) <=
            4.5 * std::hypot(own["std_error"], other["std_error"]) + 1e-12);
    }
  }
  check_reproducible(text, {"simulation.paths=2e4", "simulation.check=false"});
}

TEST_CASE("The standard error of a share allows for the estimated VaR") {
  // The constant's share is 10/TVaR, and the excess of an exponential over its 99% point has the variance 2p
  // - p².
  const Result result = run(programme(
      sure_claims({10}) + line(R"("binomial", trials = 1, probability = 1)", R"("exponential", mean = 1)"),
      "", "simulation = { paths = 4e6, check = false }\nrisk.levels = 0.99"));
  const double tail_mean = 11 + std::log(100);
  const double std_error = 10 / square(tail_mean) * std::sqrt((0.02 - 1e-4) / 4e6) / 0.01;
  // An estimate of it from 40,000 years is good to about 1%.
  CHECK_THAT(rows(result, "tail_shares", {{"view", "gross"}}).front()["std_error"],
             WithinRel(std_error, 0.04));
}

TEST_CASE("A deviation whose fourth moment underflows has no standard error") {
  const Result result = run(programme(line(R"("poisson", mean = 5)", R"("exponential", mean = 1e-90)"), "",
                                      "simulation.paths = 1e4"));
  CHECK_THAT(figure(result, "gross", "sd")["estimate"], WithinRel(std::sqrt(10) * 1e-90, 0.04));
  CHECK(std::isnan(figure(result, "gross", "sd")["std_error"]));
}

TEST_CASE("Shares of TVaR cover the exact ones") {
  // Given their sum, independent gamma claims of one scale share it in proportion to their shapes.
  const auto sure = [](double shape) {
    return line(R"("binomial", trials = 6, probability = 1)",
                fmt::format(R"("gamma", shape = {}, scale = 1)", shape));
  };
  // An exponential X beside a constant 1: the tail's mean of X is its quantile plus 1.
  const std::string uneven =
      sure_claims({1}) + line(R"("binomial", trials = 1, probability = 1)", R"("exponential", mean = 1)");
  const auto [lines, truth] =
      GENERATE_COPY(std::pair(sure(1) + sure(3), 0.25), std::pair(uneven, 1 / (2 + std::log(100))));
  constexpr int seeds = 200;
  int covered = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Result result =
        run(programme(lines, "", "simulation = { paths = 1e5, check = false }\nrisk.levels = 0.99"),
            {fmt::format("seed={}", seed)});
    covered += rows(result, "tail_shares", {{"view", "gross"}}).front().covers(truth) ? 1 : 0;
  }
  CHECK(covered >= 0.95 * seeds - 3.5 * std::sqrt(0.95 * 0.05 * seeds));
}

}  // namespace cramer::test
