// Doray's figures are the references of the built-in scenario doray.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <sstream>
#include "inference/reserving/log_linear.hpp"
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
      std::pair("1,2,3,year\n100,150,160,2001\n200,300,,2002\n300,,,2003\n", "true"),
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

Result run_on_triangle(const std::string& triangle, std::vector<std::string> overrides = {}) {
  overrides.insert(overrides.begin(), "data.cumulative=true");
  return run(reserve, overrides, {{"t.csv", triangle}});
}

RowView total_of(const Result& result, const char* model, const char* quantity) {
  return row(result, "estimates", {{"model", model}, {"quantity", quantity}, {"origin", "total"}});
}

using Rows = std::vector<std::vector<double>>;

Rows cumulative_rows(const std::string& text) {
  Rows found;
  std::istringstream lines(text.substr(text.find('\n') + 1));
  for (std::string line; std::getline(lines, line);) {
    std::ranges::replace(line, ',', ' ');
    std::istringstream cells(line.substr(4));
    found.emplace_back(std::istream_iterator<double>(cells), std::istream_iterator<double>());
  }
  return found;
}

/// A row for each cell, in which `place` gives the origin and the period.
std::string cell_by_cell(const Rows& triangle,
                         const std::function<std::string(std::size_t, std::size_t)>& place) {
  std::string text = "origin,development,paid\n";
  for (std::size_t i = 0; i < triangle.size(); ++i) {
    for (std::size_t j = 0; j < triangle[i].size(); ++j)
      text += fmt::format("{},{}\n", place(i, j), triangle[i][j]);
  }
  return text;
}

std::string by_age(std::size_t origin, std::size_t period) {
  return fmt::format("{},{}", 1981 + origin, period + 1);
}

TEST_CASE("The one-year error is Merz and Wüthrich's sum over pairs of origins") {
  const Rows c = cumulative_rows(raa);
  const Result result = run_on_triangle(raa);
  // Of each step: the factor's relative variance σ²/(f² S), and S.
  std::vector<double> variances;
  std::vector<double> volumes;
  for (const RowView& step : rows(result, "factors")) {
    variances.push_back(square(step["std_error"] / step["estimate"]));
    volumes.push_back(step["volume"]);
  }
  const std::vector<RowView> origins = rows(result, "origins");
  double total = 0;
  for (std::size_t i = 1; i < 10; ++i) {
    const std::size_t k = 9 - i;
    double estimation = variances[k];
    for (std::size_t j = k + 1; j < 9; ++j)
      estimation += variances[j] * c[9 - j][j] / (volumes[j] + c[9 - j][j]);
    const double own = square(origins[i]["ultimate"]) * (variances[k] * volumes[k] / c[i][k] + estimation);
    CHECK_THAT(origins[i]["one_year_std_error"], WithinRel(std::sqrt(own), 1e-9));
    total += own;
    for (std::size_t later = i + 1; later < 10; ++later)
      total += 2 * origins[i]["ultimate"] * origins[later]["ultimate"] * estimation;
  }
  CHECK_THAT(total_of(result, "chain_ladder", "one_year_error")["estimate"],
             WithinRel(std::sqrt(total), 1e-9));
  // A year that holds the whole run-off has Mack's error.
  CHECK_THAT(total_of(run_on_triangle(raa, {"reserve.periods_a_year=9"}), "chain_ladder",
                      "one_year_error")["estimate"],
             WithinAbs(26909, 1));
  const auto by_quarter = [](std::size_t i, std::size_t j) {
    return fmt::format("{}Q{},{}", 2020 + i / 4, i % 4 + 1, 3 * j + 3);
  };
  CHECK(total_of(run_on_triangle(cell_by_cell(c, by_quarter)), "chain_ladder",
                 "one_year_error")["estimate"] == total_of(run_on_triangle(raa, {"reserve.periods_a_year=4"}),
                                                           "chain_ladder", "one_year_error")["estimate"]);
}

TEST_CASE("The over-dispersed Poisson model is the quasi-likelihood regression, and its bootstrap agrees") {
  // Large amounts with little scatter, for which the first order is nearly exact.
  Triangle triangle{{"1", "2", "3", "4", "5", "6"}, {"1", "2", "3", "4", "5", "6"}, {6, 5, 4, 3, 2, 1}, {}};
  std::string text = "origin,development,amount\n";
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; i + j < 6; ++j)
      text += fmt::format("{},{},{}\n", i, j,
                          triangle.amounts.emplace_back((1e4 + 900 * i) / (1 + j * j) *
                                                        (1 + 0.01 * std::sin(7 * i + j * j))));
  }
  const Design design = triangle_design(triangle, false);
  const GlmFit fit =
      fit_glm({design.select(first_positions(21)), triangle.amounts}, Family::poisson, Link::log());
  double mean = 0;
  Vector slope(design.columns());
  for (std::size_t cell = 21; cell < 36; ++cell) {
    const double own = std::exp(dot(design.row(cell), fit.coefficients));
    mean += own;
    slope = plus(slope, design.row(cell), own);
  }
  const double error = std::sqrt(fit.dispersion() * (mean + dot(slope, fit.covariance * slope)));
  const Result result =
      run(reserve, {"data.cumulative=false", "simulation.paths=40000", "reserve.errors='normal'"},
          {{"t.csv", text}});
  CHECK_THAT(reserve_of(result, "odp")["estimate"], WithinRel(mean, 1e-8));
  CHECK_THAT(reserve_of(result, "odp")["std_error"], WithinRel(error, 1e-6));
  CHECK(total_of(result, "odp_bootstrap", "mean").distance(mean) < 4);
  CHECK(total_of(result, "odp_bootstrap", "sd").distance(error) < 4);
  CHECK(rows(result, "notes", {{"kind", "warning"}}).empty());
}

TEST_CASE("Zero and negative increments leave a distribution, and a tail factor moves it") {
  const Result plain = run_on_triangle(raa);
  const Result tailed = run_on_triangle(raa, {"reserve.tail_factor=1.05"});
  const double latest = 160'987;
  CHECK_THAT(reserve_of(tailed, "chain_ladder")["estimate"], WithinAbs(1.05 * (latest + 52135) - latest, 1));
  CHECK_THAT(reserve_of(tailed, "odp", "1981")["estimate"], WithinRel(0.05 * 18834, 1e-12));
  CHECK_THAT(reserve_of(tailed, "chain_ladder")["std_error"], WithinAbs(1.05 * 26909, 1));
  CHECK_THAT(
      row(tailed, "odp_distribution", {{"level", 0.5}})["estimate"],
      WithinRel(1.05 * (latest + row(plain, "odp_distribution", {{"level", 0.5}})["estimate"]) - latest,
                1e-12));
  CHECK(rows(plain, "notes", {{"kind", "warning"}}).empty());
  CHECK_THAT(notes(run_on_triangle(raa, {"reserve.tail_factor=5"})), ContainsSubstring("write 1.05"));
  const Result finished = run_on_triangle("year,1,2,3\n1,5,5,5\n2,7,7,\n3,9,,\n");
  CHECK(total_of(finished, "odp_bootstrap", "mean")["estimate"] == 0);
}

TEST_CASE("Empty early years and periods by the calendar give the same reserve") {
  const Rows c = cumulative_rows(raa);
  const auto wide = [&](const char* before, const char* after) {
    std::string text = "year";
    for (int year = 1981; year <= 1990; ++year) text += fmt::format(",{}", year);
    text += *after != 0 ? ",1991" : "";
    for (std::size_t i = 0; i < 10; ++i)
      text += fmt::format("\n{},{}{}{}", 1981 + i, fmt::join(std::vector<std::string>(i, before), ""),
                          fmt::join(c[i], ","), after);
    return text + '\n';
  };
  const std::string body = std::string(raa).substr(std::string(raa).find('\n'));
  const std::string late = "Year,1,2,3,4,5,6,7,8,9,10,11,12\n1979,0,0,0,0,0,0,0,0,0,0,0,0\n1980";
  for (const std::string& text :
       {cell_by_cell(
            c, [](std::size_t i, std::size_t j) { return fmt::format("{},{}", 1981 + i, 1981 + i + j); }),
        cell_by_cell(c, [](std::size_t i,
                           std::size_t j) { return fmt::format("{},{}-12-31", 1981 + i, 1981 + i + j); }),
        wide(",", ""), wide("0,", ""), wide(",", ","), fmt::format("{},0,0,0,0,0,0,0,0,0,0,0,{}", late, body),
        fmt::format("{},,,,,,,,,,,,{}", late, body)}) {
    CAPTURE(text);
    const RowView total = reserve_of(run_on_triangle(text), "chain_ladder");
    CHECK_THAT(total["estimate"], WithinAbs(52135, 1));
    CHECK_THAT(total["std_error"], WithinAbs(26909, 1));
  }
}

TEST_CASE("A cell or a factor that drives the reserve is named") {
  Rows c = cumulative_rows(raa);
  c[9][0] *= 10;
  CHECK_THAT(notes(run_on_triangle(cell_by_cell(c, by_age))),
             ContainsSubstring("One cell drives the reserve. Origin 1990, development 1"));
  c[9][0] = 0;
  CHECK_THAT(notes(run_on_triangle(cell_by_cell(c, by_age))), ContainsSubstring("gets no reserve"));
  c = cumulative_rows(raa);
  c[8][0] = -18'650;  // The first volume falls from 21,829 to 46.
  CHECK_THAT(notes(run_on_triangle(cell_by_cell(c, by_age))),
             ContainsSubstring("One factor drives") && ContainsSubstring("a sum of 46"));
  CHECK_THAT(notes(run_on_triangle("year,1,2,3\n1,0,5,6\n2,0,7,\n3,4,,\n")),
             ContainsSubstring("It is taken as 1"));
}

TEST_CASE(
    "A tiny stand-in for 0 is named, and the wild mean that follows is the closed form without an interval") {
  const Result result =
      run(reserve, {"data.cumulative=false"},
          {{"t.csv",
            "year,1,2,3,4,5,6\n1,1000,800,400,200,100,50\n2,1100,800,500,220,80,\n3,1200,1000,1e-6,250,,\n"
            "4,1300,1000,600,,,\n5,1250,1100,,,,\n6,1400,,,,,\n"}});
  CHECK_THAT(notes(result), ContainsSubstring("One cell drives them. Origin 3, development 3"));
  // The sum of exp(x b + s² (1 + h)/2), by NumPy.
  CHECK_THAT(total_of(result, "predictive", "mean")["estimate"], WithinRel(8.79e17, 1e-3));
  CHECK(std::isnan(total_of(result, "predictive", "mean")["ci_low"]));
}

TEST_CASE("A reference that was written before there was a one-year error still finds the reserve") {
  CHECK(run_on_triangle(
            raa, {"reference=[{ table = 'estimates', where = { model = 'chain_ladder', origin = 'total' "
                  "}, value = 52135, tolerance = 1e-4 }]"})
            .failed_checks() == 0);
}

}  // namespace
}  // namespace cramer::test
