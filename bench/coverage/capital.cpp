// Copulas, prices, their allocation, and each line's TVaR by itself.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "cases.hpp"
#include "numerics/special_functions.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

constexpr std::string_view four_distortions =
    "{ family = 'wang', parameter = 0.3 }, { family = 'proportional_hazard', parameter = 0.8 }, { family = "
    "'dual_power', parameter = 2 }, "
    "{ family = 'tvar', parameter = 0.99 }, ";

std::string effort(double years) {
  return fmt::format("simulation = {{ paths = {}, check = false }}", years);
}

}  // namespace

/// With one level, a view has the rows mean, sd, p_positive, p_exhaust, premium, VaR and TVaR.
std::vector<Case> copula_cases() {
  const auto make = [](std::string_view name, std::string_view lines, std::string_view keys,
                       std::string_view layer, std::vector<Truth> truths) {
    return Case{fmt::format("copula, {}, 30000 years,", name),
                fmt::format("study = 'layers'\nline = [{}]\ncopula = {{ lines = ['line1', 'line2'], {} "
                            "}}\nlayer = {{ {} }}\nrisk = {{ levels = 0.99, stand_alone_paths = 0 }}\n{}",
                            lines, keys, layer, effort(3e4)),
                "losses", std::move(truths)};
  };
  // The truths of these lines are those of tests/studies/copula_test.cpp. Their layer's mean is the same
  // under any copula.
  constexpr std::string_view lines =
      "{ frequency = { family = 'poisson', mean = 10 }, severity = { family = 'gamma', shape = 2, scale = "
      "1.5 } },"
      "{ frequency = { family = 'poisson', mean = 5 }, severity = { family = 'lognormal', meanlog = 1, sdlog "
      "= 0.8 } }";
  const double z = (std::log(9) - 1) / 0.8;
  const Truth layer{
      "layer mean", 0,
      10 * 12 * std::exp(-6) + 5 * (std::exp(1.32) * normal_survival(z - 0.8) - 9 * normal_survival(z))};
  const Truth mean{"mean", 7, 30 + 5 * std::exp(1.32)};
  std::vector<Case> cases{
      make("gumbel on totals", lines, "family = 'gumbel', tau = 0.4", "attachment = 9",
           {layer,
            mean,
            {"sd", 8, 20.84472578},
            {"VaR", 12, 111.7014741},
            {"TVaR", 13, 126.6172504},
            {"share", 2, 0.510638283, "tail_shares"},
            {"tau", 0, 0.4, "copulas"}}),
      make("clayton on counts", lines, "family = 'clayton', tau = 0.4, joins = 'counts'", "attachment = 9",
           {layer, mean, {"sd", 8, 18.75219441}, {"VaR", 12, 97.54941577}, {"TVaR", 13, 107.1029341}}),
      make("frank on totals, tau -0.7", lines, "family = 'frank', tau = -0.7", "attachment = 9",
           {layer, mean, {"tau", 0, -0.7, "copulas"}})};

  // Lines that rise together are the hardest for the picking of years: their quantiles add up, far into the
  // tail.
  constexpr std::string_view totals =
      "{ annual = { family = 'exponential', mean = 1 } }, { annual = { family = 'exponential', mean = 2 } }";
  cases.push_back(make("comonotone totals", totals, "family = 'gaussian', tau = 1", "share = 1",
                       {{"mean", 0, 3},
                        {"sd", 1, 3},
                        {"VaR", 5, 3 * std::log(100)},
                        {"TVaR", 6, 3 * (1 + std::log(100))},
                        {"1 in 1000", 8, 3 * std::log(1000), "exceedance"}}));
  cases.push_back(
      make("countermonotone totals", totals, "family = 'gaussian', tau = -1", "share = 1",
           {{"mean", 0, 3}, {"sd", 1, std::sqrt(9 - 4 * std::numbers::pi * std::numbers::pi / 6)}}));
  return cases;
}

std::vector<Case> price_cases() {
  std::vector<Case> cases;
  for (const double years : {1e4, 1e5}) {
    const std::string scenario = fmt::format(
        "study = 'layers'\nline = {{ frequency = {{ family = 'poisson', mean = 4 }}, severity = {{ family = "
        "'lomax', shape = 2, scale = 20 }} }}\n"
        "layer = [{{ name = 'working', attachment = 30, limit = 50, aggregate_limit = 150 }}, {{ name = "
        "'remote', attachment = 400, limit = 600 }}]\n"
        "risk = {{ ground_up = false, distortions = [{}{{ family = 'cost_of_capital', parameter = 0.1, "
        "assets = 150 }}, "
        "{{ family = 'cost_of_capital', parameter = 0.1, level = 0.995 }}, {{ family = "
        "'proportional_hazard', parameter = 0.55 }}] }}\n",
        four_distortions);
    Case& layers = cases.emplace_back(
        Case{fmt::format("prices, layers, {} years,", years), scenario + effort(years), "", {}});
    add_numeric_truths(run_scenario(scenario + "simulation.paths = 1e4"), "prices", "distortion", layers);

    // The truths are those of tests/studies/prices_test.cpp. Each distortion has the rows all, a and b.
    Case& lines = cases.emplace_back(
        Case{fmt::format("prices, allocated, {} years,", years),
             fmt::format(
                 "study = 'layers'\nline = [{{ frequency = {{ family = 'poisson', mean = 10 }}, severity = "
                 "{{ family = 'lognormal', mean = 5, cv = 0.5 }} }},"
                 "{{ frequency = {{ family = 'negative_binomial', mean = 1, size = 2 }}, severity = {{ "
                 "family = 'lognormal', mean = 30, cv = 1 }} }}]\n"
                 "risk.distortions = [{}{{ family = 'cost_of_capital', parameter = 0.1, assets = 250 }}]\n{}",
                 four_distortions, effort(years)),
             "prices",
             {}});
    struct Known {
      std::string name;
      double all;
      double light;
    };
    for (const Known& known : {Known{"wang", 95.07122747, 52.42222619},
                               {"proportional_hazard", 92.81383977, 51.24788327},
                               {"dual_power", 104.7983574, 55.27272124},
                               {"tvar", 331.4335246, 55.71768424},
                               {"cost_of_capital", 94.6884521, 49.54814731}}) {
      const std::size_t row = lines.truths.size();
      lines.truths.insert(lines.truths.end(),
                          {{known.name, row, known.all},
                           {known.name + " light line", row + 1, known.light},
                           {known.name + " heavy line", row + 2, known.all - known.light}});
    }

    // Beside a constant 1, an exponential claim X gives the assets a = 1 + ln 100. Beyond them the constant's
    // share is E 1/(a + X) = exp(a) E1(a).
    const double assets = 1 + std::log(100);
    const double share = -std::exp(assets) * std::expint(-assets);
    const double constant = (0.99 + 0.11 * assets * share) / 1.1;
    cases.push_back({fmt::format("prices, assets at a level, {} years,", years),
                     "study = 'layers'\nline = [{ annual = { family = 'constant', value = 1 } }, { annual = "
                     "{ family = 'exponential', mean = 1 } }]\n"
                     "risk = { levels = 0.99, distortions = { family = 'cost_of_capital', parameter = 0.1, "
                     "level = 0.99 } }\n" +
                         effort(years),
                     "prices",
                     {{"all", 0, (1.99 + 0.1 * assets) / 1.1},
                      {"constant line", 1, constant},
                      {"other line", 2, (1.99 + 0.1 * assets) / 1.1 - constant},
                      {"stand-alone TVaR", 1, assets, "tail_shares", "stand_alone_"}}});
  }
  return cases;
}

}  // namespace cramer::bench
