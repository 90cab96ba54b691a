// Layers that seldom pay, on tilted years.
#include <fmt/format.h>

#include <array>

#include "cases.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {

std::vector<Case> rare_layer_cases() {
  struct Problem {
    std::string_view name;
    std::string_view frequency;
    std::string_view severity;
    std::string_view layer;
  };
  constexpr std::string_view fifty = "'poisson', mean = 50";
  constexpr std::string_view lognormal = "'lognormal', meanlog = 11, sdlog = 1.5";
  constexpr auto problems = std::to_array<Problem>({
      {"many full losses, 3e-7", fifty, lognormal,
       "attachment = 1e6, limit = 4e6, aggregate_deductible = 2e7, aggregate_limit = 4e6"},
      {"one claim, 1e-9", fifty, lognormal,
       "attachment = 1.2e9, limit = 1e9, reinstatements = 1, reinstatement_rate = 1"},
      {"one claim and no limit, 1e-9", fifty, lognormal, "attachment = 1.2e9"},
      {"one claim or many, 7e-9", fifty, "'lognormal', mean = 1, cv = 1", "aggregate_deductible = 190"},
      {"lomax 2.5 stop loss, 1e-9", "'poisson', mean = 10", "'lomax', shape = 2.5, scale = 1",
       "aggregate_deductible = 1e4"},
      {"a high count, 2e-7", "'negative_binomial', mean = 5, size = 2", "'gamma', shape = 2, scale = 1",
       "aggregate_deductible = 115"},
  });
  std::vector<Case> cases;
  for (const Problem& problem : problems) {
    const std::string scenario = fmt::format(
        "study = 'layers'\nline = {{ frequency = {{ family = {} }}, severity = {{ family = {} }} }}\n"
        "layer = {{ {} }}\nrisk = {{ ground_up = false, levels = 0.99 }}\n",
        problem.frequency, problem.severity, problem.layer);
    for (const std::string_view effort : {"paths = 500", "paths = 1e9, relative_error = 0.02"}) {
      cases.push_back({.name = fmt::format("tilted years, {}, {},", problem.name, effort),
                       .scenario = scenario + fmt::format("simulation = {{ {}, check = false }}", effort),
                       .table = "losses",
                       .truths = {},
                       .find_truths = [scenario] {
                         Case found;
                         add_numeric_truths(run_scenario(scenario + "simulation.paths = 1e4"), "losses",
                                            "quantity", found);
                         return found.truths;
                       }});
    }
  }
  return cases;
}

}  // namespace cramer::bench
