// Intervals of fits to data. Each seed has its own sample of a known law.

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <map>
#include <random>

#include "cases.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

using Generator = std::mt19937_64;

double uniform(Generator& random) { return (static_cast<double>(random() >> 11U) + 0.5) * 0x1p-53; }

int poisson(Generator& random, double mean) {
  return mean > 0 ? boost::random::poisson_distribution<int>(mean)(random) : 0;
}

double gamma(Generator& random, double shape) {
  return boost::random::gamma_distribution<double>(shape)(random);
}

Truth truth_of(std::string_view model, std::string_view quantity, double value) {
  return {.label = std::string(quantity),
          .row = 0,
          .value = value,
          .where = {{"model", model}, {"quantity", quantity}}};
}

/// A generalised Pareto law of scale 1, whose threshold is its 90% quantile. A limit cuts it at its 99%
/// quantile, and a third of the losses then have thresholds of their own, up to its 95% quantile.
Case tail_case(double shape, int excesses, bool windows) {
  const auto quantile = [shape](double chance) { return std::expm1(-shape * std::log(chance)) / shape; };
  const auto stop_loss = [=](double chance) { return chance * (1 + shape * quantile(chance)) / (1 - shape); };
  // The losses for each one recorded: the mean of 1 over the chance of passing its threshold.
  const double all = windows ? 2.0 / 3 + std::log(5.0) / 0.6 : 1;
  return {
      fmt::format("fits, tail of shape {}, {} excesses{},", shape, excesses, windows ? " under limits" : ""),
      fmt::format(
          "study = 'tail'\ndata.file = 'x.csv'\nsimulation.paths = 1\n"
          "tail = {{ thresholds = {}, levels = 0.999, lags = 1, frequency = 100, return_periods = 1 }}\n"
          "layer = {{ attachment = {}, limit = {} }}",
          quantile(0.1), quantile(0.005), quantile(0.0005) - quantile(0.005)),
      "estimates",
      {truth_of("gpd", "shape", shape), truth_of("gpd", "scale", 1 + shape * quantile(0.1)),
       truth_of("gpd", "return_level", quantile(0.01 / all)),
       truth_of("gpd", "quantile", quantile(0.001 / all)),
       truth_of("gpd", "layer_price", all * (stop_loss(0.005) - stop_loss(0.0005))),
       truth_of("gpd", "layer_return_period", 2 / all)},
      [=](unsigned seed) {
        Generator random(seed);
        std::string text = windows ? "loss,threshold,limit\n" : "loss\n";
        for (int i = 0; i < (windows ? 3 : 10) * excesses; ++i) {
          const double entry = windows && i % 3 == 0 ? 0.05 + 0.2 * uniform(random) : 1;
          const double loss = quantile(entry * uniform(random));
          text += windows ? fmt::format("{},{},{}\n", std::min(loss, quantile(0.01)), quantile(entry),
                                        quantile(0.01))
                          : fmt::format("{}\n", loss);
        }
        return text;
      }};
}

/// `draw` gives the claims of a policy in so many years: 1, or else a whole number of quarters up to 2.
Case count_case(std::string_view model, int policies, bool unequal, const std::map<std::string, double>& keys,
                const std::function<std::string(Generator&, double)>& draw) {
  const bool paired = model.starts_with("bivariate");
  Case made{fmt::format("fits, {} on {} policies{},", model, policies, unequal ? " of unequal years" : ""),
            fmt::format("study = 'counts'\ndata = {{ file = 'n.csv', claims = {} }}\ncounts.models = "
                        "'{}'\nsimulation.paths = 1",
                        paired ? "['x', 'y']" : "'x'", model),
            "estimates",
            {},
            [=](unsigned seed) {
              Generator random(seed);
              std::map<std::string, int> table;
              for (int i = 0; i < policies; ++i) {
                const double years = unequal ? (1 + i % 8) / 4.0 : 1;
                ++table[fmt::format("{},{}", draw(random, years), years)];
              }
              std::string text = paired ? "x,y,years,weight\n" : "x,years,weight\n";
              for (const auto& [cells, weight] : table) text += fmt::format("{},{}\n", cells, weight);
              return text;
            }};
  for (const auto& [key, value] : keys) made.truths.push_back(truth_of(model, key, value));
  return made;
}

/// The whole progeny of a branching process.
int generalized_poisson(Generator& random, double lambda, double theta) {
  int total = 0;
  for (int alive = poisson(random, lambda); alive > 0; alive = poisson(random, theta * alive)) total += alive;
  return total;
}

/// With mean 1, by the method of Michael, Schucany and Haas.
double inverse_gaussian(Generator& random, double variance) {
  const double y = variance * gamma(random, 0.5);
  const double root = 1 + y - std::sqrt(y * (y + 2));
  return uniform(random) * (1 + root) < 1 ? root : 1 / root;
}

void add_count_cases(std::vector<Case>& cases, int policies, bool unequal) {
  const auto add = [&](std::string_view model, int times, const std::map<std::string, double>& keys,
                       auto draw) {
    cases.push_back(count_case(
        model, times * policies, unequal, keys,
        [draw](Generator& random, double years) { return fmt::format("{}", draw(random, years)); }));
  };
  add("poisson", 1, {{"mean", 0.02}}, [](Generator& random, double t) { return poisson(random, 0.02 * t); });
  add("negative_binomial", 1, {{"mean", 0.3}, {"size", 1.5}},
      [](Generator& random, double t) { return poisson(random, 0.2 * t * gamma(random, 1.5)); });
  add("poisson_inverse_gaussian", 1, {{"mean", 0.3}, {"dispersion", 0.8}},
      [](Generator& random, double t) { return poisson(random, 0.3 * t * inverse_gaussian(random, 0.8)); });
  add("generalized_poisson", 1, {{"lambda", 0.3}, {"theta", 0.15}},
      [](Generator& random, double t) { return generalized_poisson(random, 0.3 * t, 0.15); });
  for (const std::string_view model : {"delaporte", "delaporte_moments", "delaporte_zero_class"}) {
    add(model, 10, {{"shape", 0.3}, {"rate", 1.5}, {"background", 0.1}},
        [](Generator& random, double t) { return poisson(random, t * (0.1 + gamma(random, 0.3) / 1.5)); });
  }
  add("bivariate_poisson_gamma", 1, {{"mean2", 0.2}, {"variance", 0.5}}, [](Generator& random, double t) {
    const double common = t * gamma(random, 2) / 2;
    const int x = poisson(random, 0.5 * common);
    return fmt::format("{},{}", x, poisson(random, 0.2 * common));
  });
  if (unequal) return;
  add("bivariate_generalized_poisson", 2, {{"theta1", 0.1}, {"lambda3", 0.15}, {"theta3", 0.1}},
      [](Generator& random, double t) {
        const int both = generalized_poisson(random, 0.15 * t, 0.1);
        const int x = both + generalized_poisson(random, 0.3 * t, 0.1);
        return fmt::format("{},{}", x, both + generalized_poisson(random, 0.2 * t, 0.1));
      });
}

/// The bootstrap's own figures have no formula, so the truths come from a run 400 times as long.
Case bootstrap_case(std::string_view name, const std::string& triangle) {
  const std::string scenario =
      "study = 'reserve'\ndata = { file = 't.csv', cumulative = false }\nreserve.levels = 0.99\n";
  Case made{fmt::format("fits, bootstrap of a {} triangle,", name),
            scenario + "simulation.paths = 1e4",
            "estimates",
            {},
            [triangle](unsigned /*seed*/) { return triangle; }};
  made.find_truths = [=] {
    const Result result = run_on_table(scenario + "seed = 0\nsimulation.paths = 4e6", triangle);
    std::vector<Truth> truths;
    for (const std::string_view quantity : {"mean", "sd", "value_at_risk", "tail_value_at_risk"}) {
      Truth& truth = truths.emplace_back(truth_of("odp_bootstrap", quantity, 0));
      truth.value = result.find("estimates")->at("estimate").number(row_of(*result.find("estimates"), truth));
    }
    return truths;
  };
  return made;
}

}  // namespace

std::vector<Case> fit_cases() {
  std::vector<Case> cases;
  for (const double shape : {-0.2, 0.2, 0.7}) {
    for (const int excesses : {30, 100}) cases.push_back(tail_case(shape, excesses, false));
  }
  cases.push_back(tail_case(0.01, 50, false));
  cases.push_back(tail_case(1.2, 40, false));
  cases.push_back(tail_case(0.3, 30, true));
  cases.push_back(tail_case(0.3, 300, true));
  for (const bool unequal : {false, true}) add_count_cases(cases, 500, unequal);
  cases.push_back(bootstrap_case("steady",
                                 "year,1,2,3,4,5\n1,900,500,260,90,0\n2,1000,430,300,120,\n3,950,560,240,,"
                                 "\n4,1100,540,,,\n5,1050,,,,\n"));
  cases.push_back(bootstrap_case(
      "thin", "year,1,2,3,4,5\n1,10,50,-6,30,4\n2,45,3,30,0,\n3,0,56,24,,\n4,21,9,,,\n5,15,,,,\n"));
  return cases;
}

}  // namespace cramer::bench
