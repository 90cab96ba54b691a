// The published examples are built-in scenarios, which the test of `cramer verify` holds to their references.
#include <fmt/format.h>

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include <random>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

using Generator = boost::random::mt19937_64;

constexpr const char* single = R"(study = "counts"
data = { file = "n.csv", weight = "policies" }
simulation.paths = 20)";
constexpr const char* paired = R"(study = "counts"
data = { file = "n.csv", claims = ["x", "y"], weight = "policies" }
simulation.paths = 20)";

int poisson_count(Generator& random, double mean) {
  return boost::random::poisson_distribution<int>(mean)(random);
}

double gamma(Generator& random, double shape, double rate) {
  return boost::random::gamma_distribution<double>(shape, 1 / rate)(random);
}

/// With mean 1, by the method of Michael, Schucany and Haas.
double inverse_gaussian(Generator& random, double variance) {
  const double y = variance * square(boost::random::normal_distribution<double>()(random)) / 2;
  const double root = 1 + y - std::sqrt(y * (y + 2));
  return std::generate_canonical<double, 53>(random) * (1 + root) < 1 ? root : 1 / root;
}

/// The whole progeny of a branching process.
int generalized_poisson(Generator& random, double lambda, double theta) {
  int total = 0;
  for (int alive = poisson_count(random, lambda); alive > 0; alive = poisson_count(random, theta * alive))
    total += alive;
  return total;
}

/// A frequency table of 200,000 policies; `draw` gives one's cells.
Files portfolio(std::string text, const std::function<std::string(Generator&)>& draw) {
  Generator random(11);
  std::map<std::string, int> table;
  for (int i = 0; i < 200'000; ++i) ++table[draw(random)];
  text += ",policies\n";
  for (const auto& [cells, policies] : table) text += fmt::format("{},{}\n", cells, policies);
  return {{"n.csv", text}};
}

Result fit(const std::function<int(Generator&)>& draw) {
  return run(single, {},
             portfolio("claims", [&](Generator& random) { return std::to_string(draw(random)); }));
}

void check_recovers(const Result& result, const char* model, const std::map<std::string, double>& truth) {
  for (const auto& [quantity, value] : truth) {
    CAPTURE(model, quantity);
    const RowView found = row(result, "estimates", {{"model", model}, {"quantity", quantity}});
    CHECK(found.distance(value) < 4);
    CHECK(found["std_error"] < 0.2 * value);
  }
}

TEST_CASE("Each count model recovers the parameters it was simulated from") {
  check_recovers(fit([](Generator& random) { return poisson_count(random, 0.7); }), "poisson",
                 {{"mean", 0.7}});
  check_recovers(fit([](Generator& random) { return poisson_count(random, gamma(random, 1.5, 3)); }),
                 "negative_binomial", {{"mean", 0.5}, {"size", 1.5}});
  check_recovers(
      fit([](Generator& random) { return poisson_count(random, 2 * inverse_gaussian(random, 0.8)); }),
      "poisson_inverse_gaussian", {{"mean", 2}, {"dispersion", 0.8}});
  check_recovers(fit([](Generator& random) { return generalized_poisson(random, 0.9, 0.3); }),
                 "generalized_poisson", {{"lambda", 0.9}, {"theta", 0.3}});
  const Result delaporte =
      fit([](Generator& random) { return poisson_count(random, 0.4 + gamma(random, 0.6, 0.8)); });
  for (const char* model : {"delaporte", "delaporte_moments", "delaporte_zero_class"})
    check_recovers(delaporte, model, {{"shape", 0.6}, {"rate", 0.8}, {"background", 0.4}});
  check_recovers(delaporte, "mixing", {{"moment_1", 1.15}, {"moment_2", 1.15 * 1.15 + 0.6 / 0.64}});
}

TEST_CASE("Each model of two counts recovers the parameters it was simulated from") {
  const auto shocked = [](double theta) {
    return run(paired, {}, portfolio("x,y", [=](Generator& random) {
                 const int both = generalized_poisson(random, 0.2, theta);
                 const int x = both + generalized_poisson(random, 0.5, theta);
                 return fmt::format("{},{}", x, both + generalized_poisson(random, 0.3, theta));
               }));
  };
  check_recovers(shocked(1e-12), "bivariate_poisson", {{"lambda1", 0.5}, {"lambda2", 0.3}, {"lambda3", 0.2}});
  const Result vernic = shocked(0.15);
  for (const char* model : {"bivariate_generalized_poisson", "bivariate_generalized_poisson_moments"})
    check_recovers(
        vernic, model,
        {{"lambda1", 0.5}, {"theta1", 0.15}, {"theta2", 0.15}, {"lambda3", 0.2}, {"theta3", 0.15}});

  const auto mixed = [](const std::function<double(Generator&)>& factor) {
    return run(paired, {}, portfolio("x,y", [&](Generator& random) {
                 const double common = factor(random);
                 const int x = poisson_count(random, 0.5 * common);
                 return fmt::format("{},{}", x, poisson_count(random, 0.2 * common));
               }));
  };
  const std::map<std::string, double> truth{{"mean1", 0.5}, {"mean2", 0.2}, {"variance", 0.5}};
  check_recovers(mixed([](Generator& random) { return gamma(random, 2, 2); }), "bivariate_poisson_gamma",
                 truth);
  check_recovers(mixed([](Generator& random) { return inverse_gaussian(random, 0.5); }),
                 "bivariate_poisson_inverse_gaussian", truth);
}

TEST_CASE("The parameters of a Delaporte process are the same over one year and over three") {
  const Result result = run(
      single, {}, portfolio("years,claims", [](Generator& random) {
        const int years = random() % 2 == 0 ? 1 : 3;
        return fmt::format("{},{}", years, poisson_count(random, years * (0.4 + gamma(random, 0.6, 0.8))));
      }));
  const std::map<std::string, double> truth{{"shape", 0.6}, {"rate", 0.8}, {"background", 0.4}};
  REQUIRE(rows(result, "stability").size() == 6);
  for (const RowView& found : rows(result, "stability"))
    CHECK(found.distance(truth.at(found.text("quantity"))) < 4);
}

TEST_CASE("A row for each policy gives what the frequency table gives") {
  const Result table = run(single, {}, {{"n.csv", "claims,policies\n0,6\n1,2\n2,1\n5,1\n"}});
  const Result policies =
      run(single, {R"(data={ file = "n.csv" })"}, {{"n.csv", "claims\n0\n5\n0\n1\n0\n2\n0\n1\n0\n0\n"}});
  const Row where{{"model", "negative_binomial"}, {"quantity", "size"}};
  CHECK(row(table, "estimates", where)["estimate"] == row(policies, "estimates", where)["estimate"]);
  CHECK(row(policies, "estimates", {{"model", "poisson"}, {"quantity", "mean"}})["estimate"] == 0.9);
}

TEST_CASE("A model with no solution says so, and the others still run") {
  const Result result = run(single, {}, {{"n.csv", "claims,policies\n0,100\n1,400\n2,100\n"}});
  for (const char* model : {"negative_binomial", "delaporte_moments", "delaporte_zero_class"}) {
    const RowView aic = row(result, "estimates", {{"model", model}, {"quantity", "aic"}});
    CHECK(std::isnan(aic["estimate"]));
    CHECK(aic.text("status") == "no feasible solution");
  }
  CHECK(row(result, "estimates", {{"model", "poisson"}, {"quantity", "mean"}})["estimate"] == 1);
}

TEST_CASE("Vernic's moment estimator has no solution with the hurricane zones swapped") {
  const Result result = run_example("hurricanes", {R"(data.claims=["y", "x"])"});
  CHECK(row(result, "estimates", {{"model", "bivariate_generalized_poisson_moments"}, {"quantity", "theta3"}})
            .text("status") == "no feasible solution");
}

TEST_CASE("A count that is not whole is refused by line and column") {
  CHECK_THAT(refusal(single, {}, {{"n.csv", "claims,policies\n0,6\n1.5,2\n"}}), ContainsSubstring("n.csv:3"));
}

TEST_CASE("Counts are reproducible") {
  check_reproducible(R"(study = "counts"
data = { file = "data/thyrion.csv", weight = "policies" })");
}

TEST_CASE("A truncated generalised Poisson law is fitted with its rescaling") {
  // Three classes and two parameters: the best law has the observed shares.
  const Result result = run(single, {R"(counts.models="generalized_poisson")"},
                            {{"n.csv", "claims,policies\n0,300\n1,600\n2,100\n"}});
  CHECK_THAT(row(result, "estimates", {{"quantity", "log_likelihood"}})["estimate"],
             WithinAbs(300 * std::log(0.3) + 600 * std::log(0.6) + 100 * std::log(0.1), 1e-4));
}

/// A quarter of a year up to two years.
double some_years(Generator& random) { return static_cast<double>(1 + random() % 8) / 4; }

TEST_CASE("Every row is fitted over its own years, and rows without any are counted and left out") {
  const Files file{{"n.csv", "claims,policies,years\n0,90,0.25\n1,3,0.25\n0,70,1\n1,10,1\n2,2,1\n0,40,0\n"}};
  const Result result = run(single, {}, file);
  CHECK(row(result, "estimates", {{"quantity", "policies"}})["estimate"] == 175);
  const RowView mean = row(result, "estimates", {{"model", "poisson"}, {"quantity", "mean"}});
  CHECK_THAT(mean["estimate"], WithinRel(17 / 105.25, 1e-12));
  CHECK_THAT(mean["std_error"], WithinRel(std::sqrt(17.0) / 105.25, 1e-3));
  // At each end of the interval, the deviance is chi-square's 95% point.
  for (const double expected : {105.25 * mean["ci_low"], 105.25 * mean["ci_high"]})
    CHECK_THAT(2 * (17 * std::log(17 / expected) - 17 + expected), WithinAbs(3.8415, 0.01));
  CHECK_THAT(notes(result), ContainsSubstring("Left out: 1 row without exposure"));
  CHECK_THAT(refusal(single, {}, {{"n.csv", "claims,policies,years\n0,9,1\n1,1,0\n2,1,0\n"}}),
             ContainsSubstring("n.csv:3") && ContainsSubstring("n.csv:4"));
  const Result three = run(single, {"data.years=3"}, {{"n.csv", "claims,policies\n0,6\n1,2\n2,1\n5,1\n"}});
  CHECK_THAT(row(three, "estimates", {{"model", "negative_binomial"}, {"quantity", "mean"}})["estimate"],
             WithinRel(0.3, 1e-9));
}

TEST_CASE(
    "Each count model recovers its yearly parameters from unequal years, and ranks first or next to it") {
  const auto fit_years = [](const std::function<int(Generator&, double)>& draw,
                            const std::vector<std::string>& overrides = {}) {
    return run(single, overrides, portfolio("years,claims", [&](Generator& random) {
                 const double years = some_years(random);
                 return fmt::format("{},{}", years, draw(random, years));
               }));
  };
  const auto check_best = [](const Result& result, const char* model,
                             const std::map<std::string, double>& truth) {
    check_recovers(result, model, truth);
    CHECK(row(result, "ranking", {{"model", model}})["aic_above_best"] < 8);
    CHECK(row(result, "ranking", {{"model", "poisson"}})["aic_above_best"] > 1000);
    CHECK(row(result, "tests", {{"model", model}})["p_value"] > 1e-4);
  };
  const Result binomial =
      fit_years([](Generator& random, double t) { return poisson_count(random, t * gamma(random, 1.5, 3)); },
                {"counts.null={ family = 'negative_binomial', mean = 0.5, size = 1.5 }"});
  check_best(binomial, "negative_binomial", {{"mean", 0.5}, {"size", 1.5}});
  for (const char* test :
       {"carriere_gamma", "carriere_specified", "carriere_specified_moments", "delaporte_likelihood_ratio"})
    CHECK(row(binomial, "tests", {{"test", test}})["p_value"] > 1e-4);
  CHECK_THAT(row(binomial, "tests", {{"test", "carriere_poisson"}}).text("hypothesis"),
             ContainsSubstring("mixed Poisson"));
  check_best(fit_years([](Generator& random, double t) {
               return poisson_count(random, t * inverse_gaussian(random, 0.8));
             }),
             "poisson_inverse_gaussian", {{"mean", 1}, {"dispersion", 0.8}});
  check_best(fit_years([](Generator& random, double t) { return generalized_poisson(random, 0.9 * t, 0.3); }),
             "generalized_poisson", {{"lambda", 0.9}, {"theta", 0.3}});
  const Result delaporte = fit_years(
      [](Generator& random, double t) { return poisson_count(random, t * (0.4 + gamma(random, 0.6, 0.8))); });
  for (const char* model : {"delaporte", "delaporte_moments", "delaporte_zero_class"})
    check_recovers(delaporte, model, {{"shape", 0.6}, {"rate", 0.8}, {"background", 0.4}});
  CHECK(row(delaporte, "tests", {{"test", "delaporte_likelihood_ratio"}})["p_value"] < 1e-6);
  // Unequal years alone are no overdispersion.
  const Result plain = fit_years([](Generator& random, double t) { return poisson_count(random, 0.7 * t); });
  CHECK(std::abs(row(plain, "tests", {{"test", "overdispersion_score"}})["statistic"]) < 4);
}

TEST_CASE("Two counts are fitted over unequal years too, and Vernic's fit has a simulated p-value") {
  const auto fit_years = [](double shared) {
    return run(paired, {}, portfolio("years,x,y", [=](Generator& random) {
                 const double t = some_years(random);
                 const int both = shared > 0 ? generalized_poisson(random, shared * t, 0.15) : 0;
                 const int x = both + generalized_poisson(random, 0.3 * t, 0.15);
                 return fmt::format("{},{},{}", t, x, both + generalized_poisson(random, 0.2 * t, 0.15));
               }));
  };
  const Result result = fit_years(0.1);
  for (const char* model : {"bivariate_generalized_poisson", "bivariate_generalized_poisson_moments"})
    check_recovers(result, model, {{"lambda1", 0.3}, {"theta1", 0.15}, {"lambda3", 0.1}, {"theta3", 0.15}});
  const RowView best = row(result, "ranking", {{"rank", 1.0}});
  CHECK(best.text("model") == "bivariate_generalized_poisson");
  CHECK(std::abs(row(fit_years(0), "tests", {{"test", "bivariate_independence"}})["statistic"]) < 4);
  // With so many policies, chi-square's own law holds.
  const RowView test =
      row(run_example("french_motor"), "tests", {{"model", "bivariate_generalized_poisson"}});
  CHECK(test["undefined_replications"] < 20);
  CHECK_THAT(test["simulated_p_value"], WithinAbs(test["p_value"], 4 * test["simulated_p_value_std_error"]));
}

TEST_CASE("Empty and overlapping classes are refused") {
  const std::string classes =
      GENERATE("{ x = [3, 1], y = 0 }", "[{ x = [0, 2], y = 0 }, { x = 1, y = [0, inf] }]");
  CHECK_THAT(refusal(paired, {"counts.classes=" + classes}, {{"n.csv", "x,y,policies\n0,0,9\n1,1,2\n"}}),
             ContainsSubstring("empty, or overlaps"));
}

}  // namespace
}  // namespace cramer::test
