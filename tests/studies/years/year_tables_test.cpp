// Year-event loss tables, against plain arithmetic on their rows.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "support/programmes.hpp"

namespace cramer::test {
namespace {

/// Up to three events a year, each of two claims.
struct Table {
  std::string text = "year,sample,event,loss\n";
  std::vector<double> annual;
  std::vector<double> largest_event;
  std::vector<double> ceded;  ///< To 30 xs 40 for an event, up to 45 a year.

  /// With `alike`, all samples of a year are the same.
  Table(unsigned years, unsigned samples, bool alike) {
    for (unsigned year = 1; year <= years; ++year) {
      for (unsigned sample = 1; sample <= samples; ++sample) {
        std::mt19937 events(year);
        std::mt19937 losses(alike ? year + years : year + sample * years);
        add_year(year, sample, events() % 4, losses);
      }
    }
  }

 private:
  void add_year(unsigned year, unsigned sample, std::size_t events, std::mt19937& random) {
    annual.push_back(0);
    largest_event.push_back(0);
    ceded.push_back(0);
    for (std::size_t event = 1; event <= events; ++event) {
      const double first = static_cast<double>(1 + random() % 500'000) / 1e4;
      const double second = static_cast<double>(1 + random() % 300'000) / 1e4;
      text += fmt::format("{0},{1},{2},{3}\n{0},{1},{2},{4}\n", year, sample, event, first, second);
      annual.back() += first + second;
      largest_event.back() = std::max(largest_event.back(), first + second);
      ceded.back() = std::min(ceded.back() + std::clamp(first + second - 40, 0.0, 30.0), 45.0);
    }
  }
};

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double deviation_of(std::span<const double> values) {
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) squares += square(value - mean);
  return std::sqrt(squares / static_cast<double>(values.size()));
}

Result replay(const Table& table, unsigned years, unsigned samples, const std::string& other_lines = "",
              const std::vector<std::string>& overrides = {}) {
  return run(
      programme(
          fmt::format(R"({{ name = "table", years = {{ file = "y.csv", count = {}, samples = {} }} }}, {})",
                      years, samples, other_lines),
          R"({ name = "cat", basis = "event", attachment = 40, limit = 30, aggregate_limit = 45, lines = "table", premium = 10 })"),
      overrides, {{"y.csv", table.text}});
}

}  // namespace

TEST_CASE("A replay gives the table's own figures, whatever the paths") {
  for (const unsigned years : {1000U, 20'000U}) {
    Table table(years, 1, false);
    const Result result =
        replay(table, years, 1, "", {"simulation.paths=77", "simulation.relative_error=0.5"});
    CHECK(result.failed_checks() == 0);
    CHECK(figure(result, "gross", "mean")["paths"] == years);
    CHECK_THAT(figure(result, "gross", "mean")["estimate"], WithinRel(mean_of(table.annual), 1e-12));
    CHECK_THAT(figure(result, "gross", "sd")["estimate"], WithinRel(deviation_of(table.annual), 1e-12));
    CHECK_THAT(figure(result, "gross", "mean")["std_error"],
               WithinRel(deviation_of(table.annual) / std::sqrt(years - 1), 1e-9));
    CHECK_THAT(figure(result, "cat", "mean")["estimate"], WithinRel(mean_of(table.ceded), 1e-12));
    CHECK_THAT(row(result, "account", {{"quantity", "result_sd"}})["estimate"],
               WithinRel(deviation_of(table.ceded), 1e-12));
    std::ranges::sort(table.annual, std::greater());
    std::ranges::sort(table.largest_event, std::greater());
    // Of n years, the T-year loss is the next one down from the (n/T)-th largest.
    for (const unsigned period : {5U, 100U, 250U}) {
      CHECK_THAT(curve(result, "gross", "annual", period)["estimate"],
                 WithinRel(table.annual[years / period], 1e-12));
      CHECK_THAT(curve(result, "gross", "largest_event", period)["estimate"],
                 WithinRel(table.largest_event[years / period], 1e-12));
    }
    CHECK_THAT(figure(result, "gross", "tail_value_at_risk", 0.99)["estimate"],
               WithinRel(mean_of(std::span(table.annual).first(years / 100)), 1e-12));
  }
}

TEST_CASE("Repeating or sampling a year adds no precision") {
  const Result once = replay(Table(1000, 1, true), 1000, 1);
  const Result copies = replay(Table(1000, 8, true), 1000, 8);
  const Result passes = replay(Table(1000, 1, true), 1000, 1, sure_claims({0}), {"simulation.paths=49500"});
  CHECK(figure(passes, "gross", "mean")["paths"] == 50'000);
  for (const Result* result : {&copies, &passes}) {
    CHECK(result->failed_checks() == 0);
    for (const char* quantity : {"mean", "sd", "p_positive"})
      CHECK_THAT(figure(*result, "cat", quantity)["std_error"],
                 WithinRel(figure(once, "cat", quantity)["std_error"], 1e-3));
    CHECK(curve(*result, "gross", "annual", 20)["ci_low"] <=
          curve(once, "gross", "annual", 20)["ci_low"] * (1 + 1e-12));
    CHECK(curve(*result, "gross", "annual", 20)["ci_high"] >=
          curve(once, "gross", "annual", 20)["ci_high"] * (1 - 1e-12));
  }

  // Samples that differ leave the error of the years' means.
  const Table table(1000, 8, false);
  std::vector<double> means;
  for (std::size_t year = 0; year < 1000; ++year)
    means.push_back(mean_of(std::span(table.annual).subspan(8 * year, 8)));
  CHECK_THAT(figure(replay(table, 1000, 8), "gross", "mean")["std_error"],
             WithinRel(deviation_of(means) / std::sqrt(999), 1e-3));
}

TEST_CASE("A catalogue mixes with ordinary lines") {
  const Table table(500, 1, false);
  // The other line is bounded, so that no allowance for a rare year adds to the error.
  const Result result = replay(
      table, 500, 1, line(R"("binomial", trials = 1, probability = 0.5)", R"("constant", value = 120)"),
      {"simulation.paths=100000"});
  CHECK(result.failed_checks() == 0);
  const RowView mean = figure(result, "gross", "mean");
  const double truth = mean_of(table.annual) + 60;
  CHECK_THAT(mean["numeric"], WithinRel(truth, 1e-9));
  CHECK_THAT(mean["estimate"], WithinAbs(truth, 4 * std::sqrt(3600 / 1e5)));
  CHECK_THAT(mean["std_error"],
             WithinRel(std::sqrt(square(deviation_of(table.annual)) / 500 + 3600 / 1e5), 0.02));
  CHECK_THAT(figure(result, "gross", "sd")["numeric"],
             WithinRel(std::sqrt(square(deviation_of(table.annual)) + 3600), 1e-9));
  check_reproducible(programme(R"({ years = { file = "y.csv", count = 500 } },)" +
                                   line(R"("poisson", mean = 2)", R"("exponential", mean = 10)"),
                               "{ limit = 30, premium = 50 }"),
                     {"simulation.paths=5000"}, {{"y.csv", table.text}});
}

TEST_CASE("Year tables share events, and keep their times") {
  // Event 7 comes twice in year 1: on day 184 it costs 30 + 20, and at the year's end 45.
  const Files files{{"y.csv", "Year,Id,When,Home,Shop\n1,7,366,45,0\n1,7,184,30,20\n3,8,1,5,5\n"}};
  const auto from = [](const char* column) {
    return fmt::format(
        R"({{ name = "{0}", years = {{ file = "y.csv", count = 4, event = "Id", time = "When", loss = "{0}" }} }},)",
        column);
  };
  const Result result = run(
      programme(
          from("Home") + from("Shop"),
          R"({ name = "cat", basis = "event", attachment = 40, limit = 20, premium = 8, reinstatements = 1, reinstatement_rate = 1, pro_rata_time = true })",
          "risk.levels = 0.75"),
      {}, files);
  CHECK(figure(result, "cat", "mean")["estimate"] == 15.0 / 4);
  CHECK(curve(result, "gross", "largest_event", 5)["estimate"] == 50);
  CHECK_THAT(row(result, "account", {{"quantity", "reinstatement_premium"}})["estimate"],
             WithinRel(8 * (0.5 * 0.5 + 0.25 / 366) / 4, 1e-6));
  CHECK_THAT(row(result, "tail_shares", {{"view", "gross"}, {"line", "Shop"}})["estimate"],
             WithinRel(20.0 / 95, 1e-12));
}

TEST_CASE("One day is one occurrence, however each table writes it") {
  const std::string text = programme(
      R"({ years = { file = "a.csv", count = 2 } }, { years = { file = "b.csv", count = 2 } })", "");
  for (const char* other : {"year,event,loss,time\n1,7,10,2021-04-09\n", "year,event,loss,Day\n1,7,10,99\n",
                            "year,event,loss\n1,7,10\n"})
    CHECK(curve(run(text, {}, {{"a.csv", "year,event,loss,Month,Day\n1,7,10,4,9\n"}, {"b.csv", other}}),
                "gross", "largest_event", 5)["estimate"] == 20);
  for (const char* other : {"year,loss\n1,10\n", "year,event,loss,ModelCode\n1,7,10,27\n"})
    CHECK_THAT(notes(run(text, {}, {{"a.csv", "year,event,loss\n1,7,10\n"}, {"b.csv", other}})),
               ContainsSubstring("no events"));
}

TEST_CASE("A chance that hangs on an atom beside the lattice's points is not called 0") {
  const Result result =
      run(programme(R"({ years = { file = "y.csv", count = 2000 } })", "{ limit = 1e6, premium = 1e6 }"), {},
          {{"y.csv", "year,loss\n1,2e6\n2,999999.37\n3,7e5\n3,300000.59\n4,12345.678\n"}});
  CHECK(result.failed_checks() == 0);
  const RowView deficit = row(result, "account", {{"quantity", "p_deficit"}});
  CHECK(deficit["estimate"] == 1.0 / 2000);
  CHECK((std::isnan(deficit["numeric"]) ||
         std::abs(deficit["numeric"] - 1.0 / 2000) <= deficit["numeric_error"]));
}

}  // namespace cramer::test
