// Event loss tables, against sums over their rows and Boost's incomplete beta function.
#include <fmt/format.h>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>

#include "numerics/solvers.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

struct Event {
  double rate;
  double mean;
  double sd;
  double exposure;

  /// E (X - x)+ and P(X > x).
  [[nodiscard]] double excess(double x) const {
    return x >= exposure ? 0 : mean * beyond(x, 1) - x * beyond(x, 0);
  }
  [[nodiscard]] double beyond(double x, double order = 0) const {
    if (sd == 0 || x >= exposure) return mean > x ? 1 : 0;
    const double k = mean * (exposure - mean) / (sd * sd) - 1;
    return boost::math::ibetac(k * mean / exposure + order, k - k * mean / exposure, x / exposure);
  }
};

/// Shapes from 0.004 to 2,000, a density that is singular at the exposure, and a fixed loss.
std::vector<Event> awkward_events() {
  return {{0.6, 2, 25, 1000},   {0.3, 20, 15, 200},  {0.1, 90, 2, 5000},
          {0.05, 140, 45, 160}, {0.02, 300, 0, 400}, {0.004, 700, 500, 9000}};
}

std::string table_of(const std::vector<Event>& events, int first_id = 1) {
  std::string text = "event,rate,loss,sd,exposure\n";
  for (const Event& event : events)
    text += fmt::format("{},{},{},{},{}\n", first_id++, event.rate, event.mean, event.sd, event.exposure);
  return text;
}

template <class Term>
double yearly(const std::vector<Event>& events, Term term) {
  double sum = 0;
  for (const Event& event : events) sum += event.rate * term(event);
  return sum;
}

constexpr const char* one_table = R"({ events = { file = "a.csv" } })";
constexpr const char* two_tables =
    R"({ name = "a", events = { file = "a.csv" } }, { name = "b", events = { file = "b.csv" } })";

}  // namespace

TEST_CASE("An event table has the moments, layer and OEP of its beta laws") {
  const std::vector<Event> events = awkward_events();
  for (const char* method : {"simulation.method=auto", "simulation.method=crude"}) {
    const Result result =
        run(programme(one_table, R"({ name = "cat", basis = "event", attachment = 50, limit = 200 })"),
            {method}, {{"a.csv", table_of(events)}});
    CHECK(result.failed_checks() == 0);
    check_figure(figure(result, "gross", "mean"), yearly(events, [](const Event& e) { return e.mean; }));
    check_figure(figure(result, "gross", "sd"),
                 std::sqrt(yearly(events, [](const Event& e) { return e.mean * e.mean + e.sd * e.sd; })));
    check_figure(figure(result, "cat", "mean"),
                 yearly(events, [](const Event& e) { return e.excess(50) - e.excess(250); }));
    for (const double period : {5, 10, 20, 500}) {
      const auto miss = [&](double x) {
        return yearly(events, [&](const Event& e) { return e.beyond(x); }) + std::log1p(-1 / period);
      };
      check_figure(curve(result, "gross", "largest_event", period), find_root(miss, 1, 8000));
    }
  }
}

TEST_CASE("Where no beta law exists the loss is the exposure or nothing") {
  const Result result =
      run(programme(one_table, ""), {}, {{"a.csv", table_of({{0.5, 10, 40, 100}, {0, 50, 1, 100}})}});
  check_figure(figure(result, "gross", "mean"), 5);
  check_figure(figure(result, "gross", "p_positive"), -std::expm1(-0.05));
  CHECK(figure(result, "gross", "value_at_risk", 0.99)["estimate"] == 100);
  CHECK_THAT(notes(result),
             ContainsSubstring("no beta law") && ContainsSubstring("1 row, the first on line 2"));
}

TEST_CASE("Lines share the events with the same id") {
  // Event 2 costs 30 + 25, and only so reaches the layer.
  const Files files{{"a.csv", table_of({{0.5, 10, 0, 100}, {0.2, 30, 0, 100}})},
                    {"b.csv", table_of({{0.2, 25, 0, 50}, {0.1, 45, 0, 50}}, 2)}};
  const std::string text = programme(
      two_tables,
      R"({ name = "cat", basis = "event", attachment = 40, limit = 100 }, { name = "risk", stage = 2, attachment = 15, event_limit = 8 })");
  const Result result = run(text, {}, files);
  CHECK(result.failed_checks() == 0);
  check_figure(figure(result, "cat", "mean"), 0.2 * 15 + 0.1 * 5);
  // It leaves 40 of each, in the shares 30 to 25, of which 40 - 2 * 15 pass the next attachment.
  check_figure(figure(result, "risk", "mean"), 0.2 * 8 + 0.1 * 8);
  check_figure(figure(result, "gross", "sd"), std::sqrt(0.5 * 100 + 0.2 * 55 * 55 + 0.1 * 45 * 45));
  CHECK(curve(result, "gross", "largest_event", 10)["estimate"] == 55);
  CHECK(curve(result, "gross", "largest_claim", 10)["estimate"] == 30);
  check_reproducible(text, {"simulation.paths=20000"}, files);

  const Result apart = run(text, {"line.b.events.event=false"}, files);
  check_figure(figure(apart, "cat", "mean"), 0.1 * 5);
  CHECK_THAT(
      refusal(text, {}, {*files.begin(), {"b.csv", table_of({{0.3, 25, 0, 50}})}}),
      ContainsSubstring("a.csv:2 and b.csv:2 name the same event") && ContainsSubstring("event = false"));
}

TEST_CASE("Shared events with beta losses have the moments of their sums") {
  const std::vector<Event> events = awkward_events();
  const Result result = run(programme(two_tables, R"({ name = "risk", attachment = 50, limit = 200 })"), {},
                            {{"a.csv", table_of(events)}, {"b.csv", table_of(events)}});
  CHECK(result.failed_checks() == 0);
  check_figure(
      figure(result, "gross", "sd"),
      std::sqrt(yearly(events, [](const Event& e) { return 4 * e.mean * e.mean + 2 * e.sd * e.sd; })));
  check_figure(figure(result, "risk", "mean"),
               2 * yearly(events, [](const Event& e) { return e.excess(50) - e.excess(250); }));
  CHECK(std::isnan(figure(result, "risk", "sd")["numeric"]));
}

TEST_CASE("The claims of a common shock are one event") {
  // Two unit exponentials add up to a gamma, with P(T > x) = (1 + x) exp(-x) and E (T - x)+ = (2 + x)
  // exp(-x).
  const std::string lines = line(R"("poisson", mean = 0)", R"("exponential", mean = 1)", "a") +
                            line(R"("poisson", mean = 0)", R"("exponential", mean = 1)", "b");
  const Result result = run(
      programme(lines, R"({ name = "cat", basis = "event", attachment = 3, limit = 2 })",
                R"(common_shock = { lines = ["a", "b"], frequency = { family = "poisson", mean = 0.7 } })"));
  CHECK(result.failed_checks() == 0);
  const double ceded = 0.7 * (5 * std::exp(-3) - 7 * std::exp(-5));
  check_figure(figure(result, "cat", "mean"), ceded);
  check_figure(figure(result, "net", "mean"), 1.4 - ceded);
  check_figure(curve(result, "gross", "largest_event", 100),
               find_root([](double x) { return 0.7 * (1 + x) * std::exp(-x) + std::log(0.99); }, 1, 20));
}

TEST_CASE("An annual total is seen by terms for the year alone") {
  const Result result = run(programme(
      R"({ annual = { family = "exponential", mean = 100 } })",
      R"({ name = "excess", attachment = 1 }, { name = "quota", share = 0.5, event_limit = 1, stage = 2 }, { name = "stop", aggregate_deductible = 100, stage = 3 })"));
  CHECK(result.failed_checks() == 0);
  CHECK(figure(result, "excess", "mean")["estimate"] == 0);
  check_figure(figure(result, "quota", "mean"), 50);
  check_figure(figure(result, "stop", "mean"), 50 * std::exp(-2));
  CHECK(curve(result, "gross", "largest_event", 100)["estimate"] == 0);
  CHECK_THAT(notes(result), ContainsSubstring("covers annual totals alone"));
}

TEST_CASE("A surplus goes by each row's exposure") {
  const Result result =
      run(programme(one_table, R"({ name = "surplus", surplus = { retention = 100, lines = 3 } })"), {},
          {{"a.csv", table_of({{1, 10, 0, 80}, {0.5, 20, 0, 200}, {0.1, 50, 0, 1000}})}});
  check_figure(figure(result, "surplus", "mean"), 0.5 * 20 * 0.5 + 0.1 * 50 * 0.3);
}

}  // namespace cramer::test
