// Hachemeister's figures are the references of the built-in scenario hachemeister.
#include <fmt/format.h>

#include <random>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr const char* panel = R"(study = "credibility"
data.file = "p.csv"
simulation.paths = 20)";

std::string only(const std::string& model) { return fmt::format("credibility.models=\"{}\"", model); }

double structure_figure(const Result& result, const char* quantity, const Row& more = {}) {
  return row(result, "estimates", Row{{"quantity", quantity}} + more)["estimate"];
}

TEST_CASE("The six examples of Buhlmann and Gisler") {
  const auto [model, mean, between, intercept, slope] =
      GENERATE(table<std::string, double, std::string, double, double>(
          {{"hachemeister", 100, "100, 25", 88.840580, 3.695652},
           {"hachemeister", 100, "1e10, 25", 64.461539, 8.846154},
           {"hachemeister", 100, "100, 1e10", 94.444444, 0.333333},
           {"barycentric", 130, "100, 25", 108.333333, 8.846154},
           {"barycentric", 130, "1e10, 25", 91, 8.846154},
           {"barycentric", 130, "100, 1e10", 108.333333, 7}}));
  const Result result = run(
      panel,
      {only(model), fmt::format("credibility.structure={{ mean = [{}, 10], between = [{}], within = 400 }}",
                                mean, between)},
      {{"p.csv", "risk,period,value\na,1,77\na,2,84\na,3,91\na,4,98\na,5,105\n"}});
  CHECK_THAT(structure_figure(result, "coefficient", {{"term", "intercept"}}), WithinAbs(intercept, 2e-6));
  CHECK_THAT(structure_figure(result, "coefficient", {{"term", "period"}}), WithinAbs(slope, 2e-6));
}

TEST_CASE("The normal hierarchical model agrees with REML in lme4") {
  const Result result = run_example(
      "hachemeister", {only("hierarchical_normal"), "credibility.degree=1", "simulation.paths=20"});
  CHECK_THAT(structure_figure(result, "between"), WithinRel(70129.6665, 1e-5));
  CHECK_THAT(structure_figure(result, "dispersion"), WithinRel(65682426.4, 1e-5));
  CHECK_THAT(structure_figure(result, "fixed_effect"), WithinRel(44.1667157, 1e-6));
  CHECK_THAT(row(result, "estimates", {{"quantity", "fixed_effect"}})["std_error"],
             WithinRel(5.58775501, 1e-5));
  CHECK_THAT(structure_figure(result, "premium", {{"risk", "4"}}), WithinRel(1706.00285, 1e-6));
}

TEST_CASE("A hierarchical model recovers its parameters, and with no covariates is the credibility formula") {
  const std::string family = GENERATE(as<std::string>{}, "normal", "poisson", "binomial", "gamma");
  CAPTURE(family);
  // In every family the collective mean is 0.3 and the prior weight 40; the gamma's dispersion is 0.5.
  constexpr int risks = 800;
  std::mt19937_64 random(3);
  const auto gamma = [&](double shape) { return std::gamma_distribution(shape)(random); };
  const auto normal = [&] { return std::normal_distribution()(random); };
  std::string text = "risk,period,value,weight\n";
  std::array<double, 2> first{};
  for (int risk = 0; risk < risks; ++risk) {
    const double part = gamma(12);
    const std::map<std::string, double> means{{"normal", 0.3 + normal() / std::sqrt(40.0)},
                                              {"poisson", part / 40},
                                              {"binomial", part / (part + gamma(28))},
                                              {"gamma", 24 / gamma(81)}};
    const double mean = means.at(family);
    for (int period = 0; period < 3 + risk % 3; ++period) {
      const int weight = 20 + 10 * period;
      double value = mean + normal() / std::sqrt(weight);
      if (family == "poisson")
        value = std::poisson_distribution(mean * weight)(random) / static_cast<double>(weight);
      if (family == "binomial")
        value = std::binomial_distribution(weight, mean)(random) / static_cast<double>(weight);
      if (family == "gamma") value = mean * gamma(2 * weight) / (2 * weight);
      text += fmt::format("{},{},{},{}\n", risk, period, value, weight);
      if (risk == 0) first = {first[0] + weight * value, first[1] + weight};
    }
  }
  const Result result = run(panel, {only("hierarchical_" + family)}, {{"p.csv", text}});
  const double weight = structure_figure(result, "prior_weight");
  CHECK(row(result, "estimates", {{"quantity", "mean"}}).distance(0.3) < 4);
  // A variance from n risks with credibility 0.75 has a relative error of √(2/n)/0.75.
  CHECK_THAT(weight, WithinRel(40, 4 * std::sqrt(2.0 / risks) / 0.75));
  CHECK_THAT(structure_figure(result, "premium", {{"risk", "0"}}),
             WithinRel((first[0] + weight * structure_figure(result, "mean")) / (first[1] + weight), 1e-8));
  const auto error = [&](const char* premium) { return row(result, "errors", {{"premium", premium}}); };
  CHECK(error("credibility")["ci_high"] < error("individual")["ci_low"]);
  CHECK(error("credibility")["ci_high"] < error("collective")["ci_low"]);
}

TEST_CASE("A negative variance between risks is reported and taken as 0") {
  const Result result =
      run(panel, {only("buhlmann")}, {{"p.csv", "risk,period,value\na,1,0\na,2,10\nb,1,11\nb,2,1\n"}});
  CHECK(structure_figure(result, "between_unbiased") == 0.5 - 50.0 / 2);
  CHECK(structure_figure(result, "premium", {{"risk", "a"}}) == 5.5);
  CHECK_THAT(notes(result), ContainsSubstring("negative"));
}

TEST_CASE("A risk with one period still gets a regression premium") {
  const Result result = run(
      panel, {only("barycentric")},
      {{"p.csv", "risk,period,value\na,1,1\na,2,3\na,3,4\nb,1,11\nb,2,15\nb,3,21\nc,1,5\nc,3,9\nd,2,30\n"}});
  const RowView lone = row(result, "estimates", {{"quantity", "premium"}, {"risk", "d"}});
  CHECK(std::isnan(lone["individual"]));
  CHECK(lone["estimate"] > lone["collective"]);
}

TEST_CASE("A singular design names its columns") {
  CHECK_THAT(
      refusal(panel, {R"(data.covariates="year")"},
              {{"p.csv", "risk,period,year,value\na,1,2001,0\na,2,2002,10\nb,1,2001,11\nb,3,2003,1\n"}}),
      ContainsSubstring(R"("year" follows from "intercept", "period")"));
}

TEST_CASE("The barycentric model recovers its variances when risks are seen in different periods") {
  constexpr int risks = 1800;
  std::mt19937_64 random(3);
  const auto normal = [&] { return std::normal_distribution()(random); };
  std::string text = "risk,period,value\n";
  for (int risk = 0; risk < risks; ++risk) {
    const double level = 100 + 5 * normal();
    const double slope = 2 + normal();
    for (int period = 1 + risk % 9; period < 5 + risk % 9; ++period)
      text += fmt::format("{},{},{}\n", risk, period, level + slope * (period - 6.5) + 2 * normal());
  }
  const Result result = run(panel, {only("barycentric")}, {{"p.csv", text}});
  // A risk's own slope errs with variance 4/5, and its level with 1 + 4/5 of its squared distance, at
  // most 13.8.
  const double spread = 4 * std::sqrt(2.0 / risks);
  CHECK_THAT(structure_figure(result, "between", {{"term", "intercept"}}),
             WithinAbs(25, spread * (25 + 13.8)));
  CHECK_THAT(structure_figure(result, "between", {{"term", "period"}}), WithinAbs(1, spread * 1.8));
}

TEST_CASE("The summary leads with the model that allows for the weights, and gives its factors") {
  const Result result =
      run("study = 'credibility'\ndata.file = 'p.csv'\nsimulation.paths = 20", {},
          {{"p.csv",
            "risk,period,value,weight\na,1,1,100\na,2,2,100\nb,1,9,1\nb,2,7,3\nc,1,4,10\nc,2,5,10\n"
            "c,3,#DIV/0!,0\nd,1,,0\n"}});
  const std::vector<RowView> risks = rows(result, "premiums");
  REQUIRE(risks.size() == 3);
  double charged = 0;
  for (const RowView& risk : risks) {
    charged += risk["weight"] * risk["premium"];
    CHECK_THAT(
        risk["premium"],
        WithinRel(std::lerp(risk["collective"], risk["individual"], risk["credibility_factor"]), 1e-12));
  }
  CHECK_THAT(charged, WithinRel(300 + 30 + 90, 1e-12));
  CHECK_THAT(notes(result),
             ContainsSubstring("ignores the weights") && ContainsSubstring("2 rows have a weight of 0"));
}

}  // namespace
}  // namespace cramer::test
