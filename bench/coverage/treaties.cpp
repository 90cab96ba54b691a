// Accounts, the cedant's side, and catalogues that are drawn afresh for each seed.
#include <fmt/format.h>

#include <cmath>
#include <iterator>
#include <random>

#include "cases.hpp"
#include "numerics/constants.hpp"
#include "numerics/special_functions.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

/// Half of the years have one loss: a lognormal one of median 1, of whose variance in the logarithm the year
/// fixes the share `fixed`, and its sample the rest.
std::string draw_catalogue(unsigned seed, unsigned years, unsigned samples, double sdlog, double fixed) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  std::string text = "year,sample,loss\n";
  for (unsigned year = 1; year <= years; ++year) {
    if (random() % 2 == 0) continue;
    const double common = std::sqrt(fixed) * normal(random);
    for (unsigned sample = 1; sample <= samples; ++sample)
      fmt::format_to(std::back_inserter(text), "{},{},{}\n", year, sample,
                     std::exp(sdlog * (common + std::sqrt(1 - fixed) * normal(random))));
  }
  return text;
}

}  // namespace

/// Sixty events of one table, with beta losses or fixed ones, under a layer for an event.
std::vector<Case> event_cases() {
  std::vector<Case> cases;
  for (const double spread : {0.7, 0.0}) {
    std::string table = "event,rate,loss,sd,exposure\n";
    for (int event = 1; event <= 60; ++event) {
      const double loss = std::round(10 * std::pow(1.09, event));
      table +=
          fmt::format("{},{},{},{},{}\n", event, 0.3 * std::pow(0.9, event), loss, spread * loss, 8 * loss);
    }
    const std::string scenario =
        "study = 'layers'\nline.events.file = 'e.csv'\nlayer = { basis = 'event', attachment = 100, limit = "
        "2000, reinstatements = 1 }\n"
        "risk = { levels = 0.99, return_periods = 200, ground_up = false }\n";
    Case& c = cases.emplace_back(Case{fmt::format("events, cv {}, 30000 years,", spread),
                                      scenario + "simulation = { paths = 3e4, check = false }",
                                      "",
                                      {},
                                      [=](unsigned /*seed*/) { return table; }});
    add_numeric_truths(run_on_table(scenario + "simulation.paths = 3e4", table), "losses", "quantity", c);
  }

  const std::string shock =
      "study = 'layers'\nline = [{ name = 'a', frequency = { family = 'poisson', mean = 1 }, severity = { "
      "family = 'gamma', shape = 2, scale = 3 } },"
      "{ name = 'b', frequency = { family = 'poisson', mean = 0 }, severity = { family = 'lognormal', mean = "
      "8, cv = 1 } }]\n"
      "common_shock = { lines = ['a', 'b'], frequency = { family = 'poisson', mean = 0.5 } }\nrisk = { "
      "return_periods = 200, line_shares = false }\n";
  Case& c = cases.emplace_back(
      Case{"events, shock, 30000 years,", shock + "simulation = { paths = 3e4, check = false }", "", {}});
  add_numeric_truths(run_scenario(shock + "simulation.paths = 3e4"), "exceedance", "curve", c);
  c.truths.resize(3);  // The net is the gross.
  return cases;
}

std::vector<Case> account_cases() {
  struct Treaty {
    std::string_view name;
    std::string_view line;
    std::string_view layers;
  };
  constexpr std::string_view large =
      "frequency = { family = 'poisson', mean = 3 }, severity = { family = 'lognormal', mean = 10, cv = 2 }";
  const std::vector<Treaty> treaties{
      {"sliding scale",
       "frequency = { family = 'poisson', mean = 30 }, severity = { family = 'lognormal', mean = 2, cv = 2 }",
       "{ share = 0.5, premium = 50, commission = [{ loss_ratio = 0.5, rate = 0.3 }, { loss_ratio = 0.8, "
       "rate = 0.15 }], profit_commission = { rate = 0.2 } }"},
      {"swing", large,
       "{ attachment = 10, limit = 40, swing = { factor = 1.2, minimum = 4, maximum = 70 } }"},
      {"tower", large,
       "{ attachment = 30, limit = 50, premium = 4, reinstatements = inf, reinstatement_rate = 1, "
       "no_claims_bonus = 0.2 }, { attachment = 80, limit = 100, premium = 2 }"},
      {"remote", large,
       "{ attachment = 300, limit = 300, premium = 1, reinstatements = 1, reinstatement_rate = 1 }"},
      {"stop loss", large, "{ aggregate_deductible = 100, aggregate_limit = 80, premium = 3 }"}};
  std::vector<Case> cases;
  for (const Treaty& treaty : treaties) {
    const std::string scenario = fmt::format(
        "study = 'layers'\nline = {{ {} }}\nlayer = [{}]\nrisk.levels = 0.99\n", treaty.line, treaty.layers);
    const Result exact = run_scenario(scenario + "simulation.paths = 1e4");
    for (const double years : {1e3, 1e4, 1e5}) {
      Case& c = cases.emplace_back(
          Case{fmt::format("account, {}, {} years,", treaty.name, years),
               scenario + fmt::format("simulation = {{ paths = {}, check = false }}", years),
               "",
               {}});
      add_numeric_truths(exact, "account", "quantity", c);
      add_numeric_truths(exact, "cedant", "quantity", c);
    }
  }
  return cases;
}

/// The truths are those of the law behind the catalogues. Rows 0, 1, 2, 5 and 6 are the mean, the deviation,
/// the chance of a loss, and VaR and TVaR at 99%.
std::vector<Case> catalogue_cases() {
  struct Design {
    unsigned samples;
    double fixed;
    bool mixed;  ///< With a line of losses that are independent of it: 2 half the time.
  };
  std::vector<Case> cases;
  constexpr unsigned years = 1000;
  for (const double sdlog : {1.0, 1.5}) {
    for (const Design design : {Design{1, 1, false}, {10, 0.7, false}, {10, 0.1, false}, {1, 1, true}}) {
      const double mean = std::exp(square(sdlog) / 2) / 2;
      const double variance = std::exp(2 * square(sdlog)) / 2 - square(mean);
      const double z = normal_quantile(0.98);
      Case& c = cases.emplace_back();
      c.name = fmt::format("catalogue, {} years, sdlog {}, {} samples, {} fixed{},", years, sdlog,
                           design.samples, design.fixed, design.mixed ? ", mixed" : "");
      c.scenario = fmt::format(
          "study = 'layers'\nline = [{{ years = {{ file = 'y.csv', count = {}, samples = {} }} }}, {}]\n"
          "risk = {{ levels = 0.99, line_shares = false }}\nsimulation = {{ paths = 1e5, check = false }}",
          years, design.samples,
          design.mixed ? "{ frequency = { family = 'binomial', trials = 1, probability = 0.5 }, severity = "
                         "{ family = 'constant', value = 2 } }"
                       : "");
      c.table = "losses";
      c.data = [=](unsigned seed) {
        return draw_catalogue(seed, years, design.samples, sdlog, design.fixed);
      };
      if (design.mixed) {
        c.truths = {{"mean", 0, mean + 1}, {"sd", 1, std::sqrt(variance + 1)}, {"p_positive", 2, 0.75}};
      } else {
        c.truths = {{"mean", 0, mean},
                    {"sd", 1, std::sqrt(variance)},
                    {"p_positive", 2, 0.5},
                    {"VaR", 5, std::exp(sdlog * z)},
                    {"TVaR", 6, mean * normal_survival(z - sdlog) / 0.01}};
      }
    }
  }
  return cases;
}

}  // namespace cramer::bench
