// The fits to the widows' ages are the references of the built-in scenario widows.
#include <fmt/core.h>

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

}  // namespace
}  // namespace cramer::test
