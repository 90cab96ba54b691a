// The fits to the widows' ages are the references of the built-in scenario widows.
#include <fmt/format.h>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "inference/regression/graduation.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr const char* graduation = R"(study = "graduation"
data.file = "m.csv"
simulation.paths = 4000)";

RowView slope(const Result& result, const char* model) {
  return row(result, "estimates", {{"model", model}, {"quantity", "age"}});
}

/// Deaths just as Gompertz's law expects them.
Files large_experience() {
  std::string text = "age,exposure,deaths\n";
  for (int age = 50; age < 90; ++age)
    text += fmt::format("{},1e6,{}\n", age, 1e6 * std::exp(-3.5 + 4.3 * (age - 70) / 50));
  return {{"m.csv", text}};
}

TEST_CASE("The power link agrees with R's glm, in both models") {
  const Result result =
      run_example("widows", {R"(graduation.link="power")", "graduation.power=0.25", "simulation.paths=20"});
  CHECK_THAT(slope(result, "poisson_with_deaths")["estimate"], WithinRel(0.428494460, 1e-6));
  CHECK_THAT(slope(result, "dual_gamma")["estimate"], WithinRel(0.428494460, 1e-6));
}

TEST_CASE("The diagnostics follow their definitions") {
  const Result result = run_example("widows", {"simulation.paths=20"});
  const double expected = 941 * std::exp(-3.503896);
  CHECK_THAT(row(result, "diagnostics", {{"age", 70.0}})["z"],
             WithinRel((21 - expected) / std::sqrt(expected), 1e-5));
  const double exposure = 21 * std::exp(3.500479);
  CHECK_THAT(row(result, "dual_diagnostics", {{"age", 70.0}})["z"],
             WithinRel((941 - exposure) / exposure * std::sqrt(21.0), 1e-5));
}

TEST_CASE("Intervals cover with an allowance for duplicates, and not without") {
  const Result result = run(graduation, {"data.variance_ratio=2"}, large_experience());
  CHECK_THAT(slope(result, "poisson")["estimate"], WithinRel(4.3, 1e-8));
  CHECK_THAT(slope(result, "dual_gamma")["estimate"], WithinRel(-4.3, 1e-8));
  for (const RowView& cell : rows(result, "coverage"))
    CHECK(cell.distance(cell.text("allowance") == "none" ? std::erf(1.959964 / 2) : 0.95) < 4);
}

TEST_CASE("Deaths without exposure are refused by line") {
  CHECK_THAT(refusal(graduation, {}, {{"m.csv", "age,exposure,deaths\n60,10,1\n61,0,1\n62,10,2\n"}}),
             ContainsSubstring("m.csv:3"));
}

TEST_CASE("Graduation is reproducible") {
  check_reproducible(graduation, {"simulation.paths=200"}, large_experience());
}

TEST_CASE("Polynomials of a high degree reach the maximum of the likelihood") {
  std::string text = "age,exposure,deaths\n";
  double alive = 1e5;
  for (int age = 1; age <= 100; ++age) {
    const double force = 2e-4 + 1e-3 * std::exp(-age) + 2e-5 * std::exp(0.1 * age);
    text += fmt::format("{},{},{}\n", age, alive, std::round(alive * force + 2 * std::sin(age)));
    alive *= std::exp(-force);
  }
  const int degree = GENERATE(4, 6, 8);
  const Result result = run(graduation, {fmt::format("graduation.degree={}", degree), "simulation.paths=20"},
                            {{"m.csv", text}});
  // At the maximum the deviations are orthogonal to each power of the age.
  const std::vector<RowView> ages = rows(result, "diagnostics");
  REQUIRE(ages.size() == 100);
  for (int power = 0; power <= degree; ++power) {
    double score = 0;
    for (const RowView& age : ages) score += age["deviation"] * std::pow(age["age"] / 100, power);
    CHECK_THAT(score, WithinAbs(0, 1e-3));
  }
  CHECK(rows(result, "dual_diagnostics").size() == 100);
  for (const RowView& cell : rows(result, "coverage")) CHECK(cell["failed_fits"] == 0);
}

TEST_CASE("An estimated dispersion gives Student's interval") {
  const RowView age =
      row(run_example("widows", {R"(graduation.dispersion="estimated")", "simulation.paths=20"}),
          "diagnostics", {{"age", 70.0}});
  CHECK_THAT(std::log(age["ci_high"] / age["force"]) * age["force"] / age["force_std_error"],
             WithinAbs(2.228139, 1e-5));  // 10 df
}

TEST_CASE("The row for age 85 in table 6.2 of Renshaw, Haberman and Hatzopoulos") {
  // Two huge ages pin the printed coefficients.
  const Result result =
      run(graduation, {"simulation.paths=20"},
          {{"m.csv", "age,exposure,deaths\n51,1e11,555276098.6\n85,132.5,11\n91,1e11,17554497519.3\n"}});
  const RowView age = row(result, "diagnostics", {{"age", 85.0}});
  CHECK_THAT(age["deviation"], WithinAbs(-2.86, 0.01));
  CHECK_THAT(age["z"], WithinAbs(-0.77, 0.01));
}

TEST_CASE("A curve of the wrong shape is rejected with a remedy, and a range of ages leaves the rest out") {
  std::string text = "age,exposure,deaths\n";
  for (int age = 50; age < 90; ++age) {
    const double x = (age - 70) / 50.0;
    text += fmt::format("{},1e5,{}\n", age,
                        std::round(1e5 * std::exp(-3.5 + 4.3 * x + 2 * x * x)) + (age % 2 == 0 ? 20 : -20));
  }
  const Files file{{"m.csv", text + "90,0,\n110+,3,1\n"}};
  const Result line = run(graduation, {"simulation.paths=20", "graduation.ages=[0, 100]"}, file);
  CHECK_THAT(notes(line), ContainsSubstring("reject this graduation") && ContainsSubstring("degree = 2") &&
                              ContainsSubstring("1 row without exposure"));
  const Result bent =
      run(graduation, {"simulation.paths=20", "graduation.ages=[60, 79]", "graduation.degree=2"}, file);
  CHECK(rows(bent, "notes", {{"kind", "warning"}}).empty());
  CHECK(rows(bent, "diagnostics").size() == 20);
  CHECK_THAT(row(bent, "diagnostics", {{"age", 70.0}})["q_x"], WithinRel(-std::expm1(-std::exp(-3.5)), 1e-3));
  CHECK_THAT(refusal(graduation, {"graduation.ages=[10, 20]"}, file), ContainsSubstring("no row has an age"));
}

TEST_CASE("The signs and runs tests have their exact probabilities") {
  // Of the 35 orders of three signs and four, 2 have two runs and 5 have three.
  const Vector deviations{-1, -2, 3, 0, 1, 1, -1, -4};
  CHECK(runs_test(deviations).statistic == 3);
  CHECK_THAT(runs_test(deviations).p_value, WithinRel(7.0 / 35, 1e-12));
  CHECK_THAT(signs_test(Vector{1, 1, 1, 1, 1, -1}).p_value, WithinRel(14.0 / 64, 1e-12));
}

TEST_CASE("The true law is seldom rejected where few deaths are expected") {
  boost::random::mt19937_64 random(1);
  constexpr int samples = 100;
  int signs = 0;
  int warned = 0;
  for (int i = 0; i < samples; ++i) {
    std::string text = "age,exposure,deaths\n";
    for (int age = 20; age <= 90; ++age)
      text += fmt::format(
          "{},100,{}\n", age,
          boost::random::poisson_distribution<int>(100 * std::exp(-3.8 + 0.1 * (age - 70)))(random));
    const Result result = run(graduation, {"simulation.paths=1"}, {{"m.csv", text}});
    signs += row(result, "tests", {{"test", "signs"}})["p_value"] < 0.05 ? 1 : 0;
    warned += notes(result).find("reject this graduation") != std::string::npos ? 1 : 0;
  }
  // Four deviations above rates of 5% and 1%.
  CHECK(signs <= 13);
  CHECK(warned <= 5);
}

}  // namespace
}  // namespace cramer::test
