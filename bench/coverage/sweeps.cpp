// The differences between the variants of a sweep.
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "cases.hpp"
#include "numerics/special_functions.hpp"
#include "result/selection.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

/// Each difference that is not certain, at that of the two numeric values.
std::vector<Truth> numeric_differences(const Result& exact) {
  const std::string first = Selection(exact.find("losses")).text("variant");
  std::vector<Truth> truths;
  for (std::size_t position = 0; const Selection& row : Selection(exact.find("differences")).each()) {
    const std::string quantity = row.text("quantity");
    const auto numeric = [&](const std::string& variant) {
      const auto of = [&](std::string_view table) {
        return Selection(exact.find(table)).where("variant", variant).where("view", row.text("subject"));
      };
      if (quantity == "annual" || quantity == "largest_event")
        return of("exceedance").where("curve", quantity)["numeric"];
      return of(quantity == "result" ? "account" : "losses").where("quantity", quantity)["numeric"];
    };
    const double truth = numeric(row.text("variant")) - numeric(first);
    if (std::abs(truth) > 1e-7 * std::abs(numeric(first)) && row["ci_low"] < row["ci_high"])
      truths.push_back({fmt::format("{} {}", row.text("subject"), quantity), position, truth});
    ++position;
  }
  return truths;
}

/// A lognormal loss in each of 1,000 years, beside a line of fresh ones. Its layers' means have a closed
/// form.
Case catalogue_case() {
  const auto above = [](double x) {
    return std::exp(0.5) * normal_survival(std::log(x) - 1) - x * normal_survival(std::log(x));
  };
  const auto fresh = [](double x) { return 2 * 3 * std::exp(-x / 3); };
  const double truth = above(4) + fresh(4) - above(3) - fresh(3);
  return {.name = "sweep, catalogue,",
          .scenario =
              "study = 'layers'\nline = [{ years = { file = 'y.csv', count = 1000 } }, { frequency = { "
              "family = 'poisson', mean = 2 }, "
              "severity = { family = 'exponential', mean = 3 } }]\nlayer.attachment = 3\nrisk = { "
              "line_shares = false, return_periods = 100 }\n"
              "simulation = { paths = 3e4, check = false }",
          .table = "differences",
          .truths = {{"layer mean", 0, truth},
                     {"net mean", 0, -truth, "", "", {{"subject", "net"}, {"quantity", "mean"}}}},
          .data =
              [](unsigned seed) {
                std::mt19937_64 random(seed);
                std::lognormal_distribution<double> loss;
                std::string text = "year,loss\n";
                for (int year = 1; year <= 1000; ++year) text += fmt::format("{},{}\n", year, loss(random));
                return text;
              },
          .sweeps = {"layer.attachment=3,4"}};
}

}  // namespace

std::vector<Case> sweep_cases() {
  struct Change {
    std::string_view name;
    std::string_view layer;
    std::string sweep;
  };
  const std::vector<Change> changes{
      {"attachment", "attachment = 10, limit = 40", "layer.attachment=10,12"},
      {"reinstated", "attachment = 30, limit = 50, premium = 4, reinstatements = 1, reinstatement_rate = 1",
       "layer.attachment=30,35"},
      {"rarely felt", "attachment = 30, limit = 50, reinstatements = 1", "layer.reinstatements=1,2"},
      {"remote", "attachment = 300, limit = 300", "layer.limit=300,400"},
      {"severity", "attachment = 10, limit = 40", "line.severity.cv=2,2.2"},
      {"policy limit", "attachment = 10", "line.policy_limit=500,1000"},
      {"frequency", "attachment = 10, limit = 40", "line.frequency.mean=3,3.3"}};
  std::vector<Case> cases{catalogue_case()};
  for (const Change& change : changes) {
    const std::string scenario = fmt::format(
        "study = 'layers'\nline = {{ frequency = {{ family = 'poisson', mean = 3 }}, severity = {{ family = "
        "'lognormal', mean = 10, cv = 2 }} }}\n"
        "layer = {{ {} }}\nrisk = {{ levels = 0.99, return_periods = 200, deviation_loading = 0.2 }}\n",
        change.layer);
    for (const double years : {3e3, 3e4}) {
      cases.push_back(
          {.name = fmt::format("sweep, {}, {} years,", change.name, years),
           .scenario = scenario + fmt::format("simulation = {{ paths = {}, check = false }}", years),
           .table = "differences",
           .truths = {},
           .data = [](unsigned /*seed*/) { return std::string(); },
           .find_truths =
               [=] {
                 return numeric_differences(
                     run_on_table(scenario + "simulation.paths = 3e4", "", "", {}, {change.sweep}));
               },
           .sweeps = {change.sweep}});
    }
  }
  return cases;
}

}  // namespace cramer::bench
