// Ruin under rules and programmes, capital, cash flows and derivatives. Each truth is the run's own numeric
// value, which comes from a closed form or a lattice, and no path enters it.

#include <fmt/format.h>

#include <cmath>

#include "cases.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

std::string line(std::string_view frequency, std::string_view severity) {
  return fmt::format("line = {{ frequency = {{ family = {} }}, severity = {{ family = {} }} }}\n", frequency,
                     severity);
}

Case make(std::string_view name, std::string_view model, double premium, std::string_view keys,
          const std::string& table, double paths = 1e4) {
  const std::string scenario =
      fmt::format("study = 'ruin'\n{}premium.rate = {}\nruin = {{ {} }}\nsimulation.paths = {}\n", model,
                  premium, keys, paths);
  Case c{
      fmt::format("courses, {}, {} paths,", name, paths), scenario + "simulation.check = false", table, {}};
  c.find_truths = [scenario, table] {
    const Result result = run_scenario(scenario);
    const Table& rows = *result.find(table);
    std::vector<Truth> truths;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
      const double value = rows.at("numeric").number(row);
      if (!std::isnan(value)) truths.push_back({fmt::format("{} {:.3g}", table, value), row, value});
    }
    return truths;
  };
  return c;
}

}  // namespace

std::vector<Case> course_cases() {
  const std::string exponential = line("'poisson', mean = 1", "'exponential', mean = 1");
  const std::string lomax = line("'poisson', mean = 1", "'lomax', shape = 2.5, scale = 1.5");
  const std::string erlang =
      line("'renewal', wait = { family = 'gamma', shape = 2, rate = 2 }", "'lomax', shape = 3, scale = 2");
  const std::string layered =
      line("'poisson', mean = 4", "'lognormal', meanlog = 0, sdlog = 1") +
      "layer = [{ attachment = 4, limit = 8, reinstatements = 1, reinstatement_rate = 1, premium = 1.2 }]\n";
  const std::string exhausted =
      line("'poisson', mean = 4", "'beta', shape1 = 0.5, shape2 = 4, maximum = 12") +
      "layer = [{ attachment = 2, limit = 10, reinstatements = 0, premium = 2 }]\n";
  return {
      make("interest", exponential, 1.2, "initial_surplus = 35, horizon = 10, interest = 0.06", "ruin"),
      make("heavy tail with interest", lomax, 1.1, "initial_surplus = 60, horizon = inf, interest = 0.2",
           "ruin"),
      make("diffusion", exponential, 1.5, "initial_surplus = [2, 30], horizon = 5, volatility = 1", "ruin"),
      make("heavy renewal", erlang, 2, "initial_surplus = 20, horizon = inf", "ruin"),
      make("a layer at year ends", layered, 8.5, "initial_surplus = 60, horizon = 3, observed = 'year_end'",
           "ruin"),
      make("an exhausted layer", exhausted, 7, "initial_surplus = 25, horizon = 3, observed = 'year_end'",
           "ruin"),
      make("capital", exponential, 1.2, "horizon = 10, target_probability = [0.1, 0.005, 1e-8]", "capital"),
      make("capital, heavy tail", lomax, 1.3, "horizon = 5, target_probability = [0.005, 1e-6]", "capital"),
      make("capital, heavy tail, ultimate", lomax, 1.3, "horizon = inf, target_probability = 0.005",
           "capital"),
      make("capital, an exhausted layer", exhausted, 7,
           "horizon = 3, observed = 'year_end', target_probability = [0.005, 1e-6]", "capital"),
      make("capital, crude", exponential, 1.25,
           "horizon = 5, dividend_barrier = 16, target_probability = [0.05, 0.002]", "capital"),
      make("cash", exponential, 1.25,
           "initial_surplus = 4, horizon = [3, inf], dividend_barrier = 8, discount = 0.3, "
           "capital_injections = true",
           "cash_flows"),
      make("rare injections", exponential, 1.25,
           "initial_surplus = 12, horizon = 5, capital_injections = true", "cash_flows"),
      make("derivatives", exponential, 1.2, "initial_surplus = [5, 30], horizon = 10, sensitivities = true",
           "sensitivities"),
      make("derivatives, heavy tail", lomax, 1.3, "initial_surplus = 40, horizon = 5, sensitivities = true",
           "sensitivities", 3e4)};
}

}  // namespace cramer::bench
