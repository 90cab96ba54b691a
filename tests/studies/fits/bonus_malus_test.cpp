// Pinquet's tables 3 and 4 are the references of the built-in scenario pinquet.
#include "inference/credibility/bonus_malus.hpp"

#include <fmt/format.h>

#include <random>

#include "inference/counts/count_tests.hpp"
#include "studies/common/fitted.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr const char* on_panel = R"(study = "bonus_malus"
data = { file = "p.csv", covariates = "x" }
bonus_malus.costs.file = "c.csv"
simulation.paths = 100)";

TEST_CASE("The estimators and tests give Pinquet's figures from his sums") {
  const PanelSums sums{3493, 3709.24, 389.48, 590, 3588, 100.80, 7.96};
  CHECK_THAT(sums.frequency_variance(), WithinAbs(0.555202, 1e-6));
  CHECK_THAT(overdispersion_score(sums.squared_residuals, sums.claims, sums.squared_premiums).statistic,
             WithinAbs(7.7478, 1e-4));
  CHECK_THAT(cost_score(sums, sums.log_squares, sums.log_products).statistic, WithinAbs(2.8567, 1e-4));
  CHECK_THAT(NormalHeterogeneity::independent(sums).cost, WithinAbs(0.170847, 1e-6));
  const NormalHeterogeneity model = NormalHeterogeneity::correlated(sums);
  CHECK_THAT(model.frequency, WithinAbs(0.441605, 1e-6));
  CHECK_THAT(model.covariance, WithinAbs(0.013141, 1e-6));
  CHECK_THAT(model.cost, WithinAbs(0.166241, 1e-6));
  CHECK_THAT(model.within, WithinAbs(0.860956, 1e-6));

  const NormalHeterogeneity lognormal{0, 0, 0.172, 0.855};
  CHECK_THAT(lognormal.coefficients({1, 1, -std::log(2.0)})[1], WithinAbs(0.877665, 1e-6));
  CHECK_THAT(lognormal.coefficients({1, 1, std::log(2.0)})[1], WithinAbs(1.107033, 1e-6));
  CHECK_THAT(lognormal.limiting_cv()[1], WithinAbs(0.433, 5e-4));
  const GammaHeterogeneity gamma{0.576, 1.807, 3.62};
  CHECK_THAT(gamma.coefficients({1, 1, 0, 2})[1], WithinAbs(1.408177, 1e-6));
  CHECK_THAT(gamma.limiting_cv()[0], WithinAbs(0.759, 5e-4));

  // The corners of table 5, as printed.
  for (const auto& [history, printed] :
       std::vector<std::pair<History, Coefficients>>{{{0.05, 1, -1}, {147.4, 84.8, 124.6}},
                                                     {{2, 1, -1}, {73.4, 83.5, 60.9}},
                                                     {{0.05, 1, 1}, {151, 117.1, 176.6}},
                                                     {{2, 1, 1}, {74.6, 115.4, 85.4}}}) {
    for (std::size_t k = 0; k < 3; ++k)
      CHECK_THAT(100 * model.coefficients(history)[k], WithinAbs(printed[k], 0.15));
  }
}

/// 20,000 policies with one period each. `draw` gives a policy's frequency factor and a source of its costs.
Result rate(const std::function<std::pair<double, std::function<double()>>()>& draw,
            std::mt19937_64& random) {
  Files files{{"p.csv", "policy,x,claims\n"}, {"c.csv", "policy,cost\n"}};
  for (int policy = 0; policy < 20'000; ++policy) {
    const auto [factor, cost] = draw();
    const int claims = std::poisson_distribution(factor * std::exp(0.5 * (policy % 2)))(random);
    files["p.csv"] += fmt::format("{},{},{}\n", policy, policy % 2, claims);
    for (int k = 0; k < claims; ++k) files["c.csv"] += fmt::format("{},{}\n", policy, cost());
  }
  return run(on_panel, {}, files);
}

TEST_CASE("Simulated portfolios give back the correlated model") {
  std::mt19937_64 random(2);
  std::normal_distribution normal;
  const std::map<std::string, double> truth{{"log_frequency_variance", 0.25},
                                            {"covariance", 0.1},
                                            {"cost_variance", 0.2},
                                            {"claim_variance", 0.64}};
  std::map<std::string, MeanSums> sums;
  constexpr int portfolios = 12;
  for (int i = 0; i < portfolios; ++i) {
    const Result result = rate(
        [&] {
          const double first = normal(random);
          const double cost = 0.2 * first + 0.4 * normal(random);
          return std::pair(std::exp(0.5 * first),
                           [&, cost] { return std::exp(cost + 0.8 * normal(random)); });
        },
        random);
    for (const auto& [name, value] : truth)
      accumulate(sums[name], MeanSums::of(row(result, "estimates",
                                              {{"model", "correlated"}, {"quantity", name}})["estimate"]));
  }
  for (const auto& [name, value] : truth) {
    CAPTURE(name);
    const Estimate mean = sums[name].mean(portfolios);
    CHECK(std::abs(mean.value - value) < 4 * mean.std_error);
    CHECK(mean.std_error < 0.05 * value);
  }
}

TEST_CASE("A simulated portfolio gives back the gamma model") {
  std::mt19937_64 random(2);
  const auto gamma = [&](double shape) { return std::gamma_distribution(shape)(random); };
  const Result result = rate(
      [&] {
        const double scale = 1 / gamma(5);
        return std::pair(gamma(2) / 2, [&, scale] { return scale * gamma(1.8); });
      },
      random);
  CHECK(row(result, "estimates", {{"quantity", "cost_shape"}}).distance(1.8) < 4);
  CHECK(row(result, "estimates", {{"quantity", "heterogeneity_shape"}}).distance(5) < 4);
  for (const RowView& test : rows(result, "tests")) CHECK(test["p_value"] < 1e-6);
}

TEST_CASE("The gamma model reveals the share of heterogeneity that its credibility factor gives") {
  const RowView ten = row(run_example("pinquet"), "portfolio",
                          {{"model", "gamma"}, {"quantity", "frequency"}, {"years", 10.0}});
  CHECK_THAT(ten["revealed"], WithinAbs(0.555202 / 1.555202, 4 * ten["revealed_std_error"]));
}

TEST_CASE("Costs that do not match the panel are refused by line") {
  const std::string policies = "policy,x,claims\na,0,2\nb,1,1\nc,1,0\n";
  CHECK_THAT(refusal(on_panel, {}, {{"p.csv", policies}, {"c.csv", "policy,cost\na,5\nb,6\n"}}),
             ContainsSubstring("p.csv:2"));
  CHECK_THAT(refusal(on_panel, {}, {{"p.csv", policies}, {"c.csv", "policy,cost\na,5\nc,6\n"}}),
             ContainsSubstring("c.csv:3"));
}

TEST_CASE("Bonus-malus is reproducible") {
  check_reproducible(R"(study = "bonus_malus"
bonus_malus = { frequency_variance = 0.5, cost_variance = 0.2, covariance = 0.1, claim_variance = 1 }
simulation.paths = 5000)");
}

TEST_CASE("One dear claim gives the last row of Pinquet's table 5") {
  const std::vector<RowView> cells = rows(run_example("pinquet", {"simulation.paths=100"}), "coefficients",
                                          {{"claims", 1.0}, {"residual", 1.0}});
  const std::array printed{176.6, 170.0, 158.4, 134.7, 111.0, 85.4};
  REQUIRE(cells.size() == printed.size());
  for (std::size_t i = 0; i < cells.size(); ++i)
    CHECK_THAT(100 * cells[i]["pure_premium"], WithinAbs(printed.at(i), 0.15));
}

/// Policies of four periods, whose hidden factor is gamma with a variance of a half.
std::string gamma_panel(int policies, std::mt19937_64& random) {
  std::string text = "policy,x,claims,exposure\n";
  for (int policy = 0; policy < policies; ++policy) {
    const double factor = std::gamma_distribution(2.0, 0.5)(random);
    for (int period = 0; period < 4; ++period)
      text += fmt::format("{},{},{},1\n", policy, policy % 2,
                          std::poisson_distribution(factor * std::exp(0.5 * (policy % 2) - 0.5))(random));
  }
  return text;
}

constexpr const char* on_counts =
    "study = 'bonus_malus'\ndata = { file = 'p.csv', covariates = 'x' }\nsimulation = { paths = 1, check = "
    "false }";

TEST_CASE("Both estimates of heterogeneity, and the clustered rating, have errors that cover") {
  std::mt19937_64 random(3);
  constexpr int panels = 300;
  std::map<std::string, double> covered;
  for (int i = 0; i < panels; ++i) {
    const Result result = run(on_counts, {}, {{"p.csv", gamma_panel(1000, random)}});
    for (const auto& [model, quantity] :
         {std::pair("gamma", "frequency_variance"), std::pair("gamma_likelihood", "frequency_variance"),
          std::pair("poisson_rating", "x"), std::pair("gamma_likelihood", "x")}) {
      const RowView found = row(result, "estimates", {{"model", model}, {"quantity", quantity}});
      covered[fmt::format("{} {}", model, quantity)] += found.distance(0.5) < z_95 ? 1.0 / panels : 0;
    }
  }
  for (const auto& [name, share] : covered) {
    CAPTURE(name);
    CHECK_THAT(share, WithinAbs(0.95, 3.5 * std::sqrt(0.95 * 0.05 / panels)));
  }
}

TEST_CASE("Without a rating, the likelihood of a panel is the negative binomial's") {
  const Files file{{"p.csv", "policy,claims\na,0\nb,0\nc,0\nd,0\ne,0\nf,0\ng,1\nh,1\ni,2\nj,5\n"}};
  const RowView size = row(run("study = 'counts'\ndata.file = 'p.csv'\nsimulation.paths = 1", {}, file),
                           "estimates", {{"model", "negative_binomial"}, {"quantity", "size"}});
  const RowView variance = row(run(on_counts, {"data={ file = 'p.csv' }"}, file), "estimates",
                               {{"model", "gamma_likelihood"}, {"quantity", "frequency_variance"}});
  CHECK_THAT(variance["estimate"], WithinRel(1 / size["estimate"], 1e-6));
  CHECK_THAT(variance["std_error"], WithinRel(size["std_error"] / square(size["estimate"]), 1e-3));
}

TEST_CASE("A policy that carries the estimate is named, and rows without exposure are counted") {
  std::mt19937_64 random(3);
  const std::string panel = gamma_panel(300, random);
  CHECK_THAT(notes(run(on_counts, {}, {{"p.csv", panel}})), !ContainsSubstring("One policy"));
  CHECK_THAT(notes(run(on_counts, {}, {{"p.csv", panel + "fleet,1,90,1\nlapsed,,0,0\nvoid,,,0\n"}})),
             ContainsSubstring("by moments: fleet, with 90 claims") &&
                 ContainsSubstring("Left out: 2 rows without exposure"));
}

}  // namespace
}  // namespace cramer::test
