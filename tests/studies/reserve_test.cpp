// Doray's figures are the references of the built-in scenario doray.
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr const char* reserve = R"(study = "reserve"
data.file = "t.csv"
simulation.paths = 100)";

/// The triangle of the Reinsurance Association of America, as used by Mack (1994).
constexpr const char* raa = R"(Year,1,2,3,4,5,6,7,8,9,10
1981,5012,8269,10907,11805,13539,16181,18009,18608,18662,18834
1982,106,4285,5396,10666,13782,15599,15496,16169,16704,
1983,3410,8992,13873,16141,18735,22214,22863,23466,,
1984,5655,11555,15766,21266,23425,26083,27067,,,
1985,1092,9565,15836,22169,25955,26180,,,,
1986,1513,6445,11702,12935,15852,,,,,
1987,557,4020,10946,12314,,,,,,
1988,1351,6947,13112,,,,,,,
1989,3133,5395,,,,,,,,
1990,2063,,,,,,,,,
)";

RowView reserve_of(const Result& result, const char* model, const char* origin = "total") {
  return row(result, "estimates", {{"model", model}, {"quantity", "reserve"}, {"origin", origin}});
}

TEST_CASE("Mack's standard errors, on a triangle whose negative increment rules out the log models") {
  const Result result = run(reserve, {"data.cumulative=true"}, {{"t.csv", raa}});
  CHECK_THAT(reserve_of(result, "chain_ladder")["estimate"], WithinAbs(52135, 1));
  CHECK_THAT(reserve_of(result, "chain_ladder")["std_error"], WithinAbs(26909, 1));
  CHECK_THAT(reserve_of(result, "chain_ladder", "1990")["std_error"], WithinAbs(24566, 1));
  CHECK(rows(result, "estimates", {{"model", "kremer"}}).empty());
  CHECK_THAT(notes(result), ContainsSubstring("origin 1982, development 7: -103"));
}

TEST_CASE("Every layout of a triangle gives the same reserve") {
  const auto [text, cumulative] = GENERATE(
      std::pair("origin,development,amount\n1,1,100\n1,2,50\n1,3,10\n2,1,200\n2,2,100\n3,1,300\n", "false"),
      std::pair(
          "origin,development,amount\n3,12,300\n1,36,160\n2,24,300\n1,24,150\n2,12,200\n1,12,100\n2,36,\n",
          "true"),
      std::pair("Paid claims\nAccident Year;12m;24m;36m\n1;100;50;10\n2;200;100\n3;300\n", "false"),
      std::pair(",0,1,2\nfirst,100,150,160\nsecond,200,300,\nthird,300,,\n", "true"));
  const Result result = run(reserve, {std::string("data.cumulative=") + cumulative}, {{"t.csv", text}});
  // The rows are proportional, so every method gives 20 + 150 + 30.
  for (const char* model : {"chain_ladder", "kremer", "unbiased", "smearing"})
    CHECK_THAT(reserve_of(result, model)["estimate"], WithinRel(200, 1e-9));
}

TEST_CASE("A triangle with a gap, a repeat or doubtful amounts is refused") {
  const auto refused = [](const char* text) { return refusal(reserve, {}, {{"t.csv", text}}); };
  CHECK_THAT(refused("origin,1,2,3\n1,9,,1\n2,8,2,\n"),
             ContainsSubstring("no amount for the development period"));
  CHECK_THAT(refused("origin,development,amount\n1,1,9\n1,2,3\n2,1,8\n1,2,4\n"),
             ContainsSubstring("t.csv:5"));
  CHECK_THAT(refused("origin,1,2\n1,9,12\n2,8,\n"), ContainsSubstring("data.cumulative"));
}

TEST_CASE("Zehnwirth's curve agrees with R's lm") {
  const Result result = run_example("doray", {R"(reserve.model="zehnwirth")", "simulation.paths=100"});
  CHECK_THAT(row(result, "estimates", {{"quantity", "log_development"}})["estimate"],
             WithinRel(-3.147279486, 1e-8));
  CHECK_THAT(row(result, "estimates", {{"quantity", "calendar"}})["estimate"], WithinRel(0.122921387, 1e-8));
}

TEST_CASE("The corrected predictor is unbiased, and the printed one runs 3.5 percent high") {
  const Result result = run_example("doray");
  const RowView unbiased = row(result, "predictors", {{"errors", "normal"}, {"model", "unbiased"}});
  CHECK(std::abs(unbiased["bias"]) < 4 * unbiased["bias_std_error"]);
  CHECK_THAT(
      row(result, "predictors", {{"errors", "normal"}, {"model", "unbiased_as_printed"}})["relative_bias"],
      WithinAbs(0.035, 4 * 0.002));
  double sum = 0;
  for (const RowView& part : rows(result, "estimates", {{"model", "smearing"}})) sum += part["estimate"];
  CHECK_THAT(sum, WithinRel(2 * 24104.41, 1e-6));  // The origins, and their total.
}

TEST_CASE("Reserves are reproducible") {
  check_reproducible(R"(study = "reserve"
data = { file = "data/doray_triangle.csv", development = "dev", amount = "incremental" }
simulation.paths = 5000)");
}

TEST_CASE("A triangle that may be misread is refused") {
  CHECK_THAT(refusal(reserve, {}, {{"t.csv", raa}}), ContainsSubstring("may be cumulative"));
  CHECK_THAT(refusal(reserve, {}, {{"t.csv", "AY,12,Premium,24,36\n1,5,90,3,1\n2,6,95,2,\n3,7,99,,\n"}}),
             ContainsSubstring("\"Premium\" stands among the development periods"));
  CHECK(refusal(reserve, {}, {{"t.csv", "AY,12,24,36\n1,5,3,1\n2,6,2,NA\n3,7,NA,NA\n"}}).empty());
}

}  // namespace
}  // namespace cramer::test
