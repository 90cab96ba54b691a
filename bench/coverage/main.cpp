// How often each 95% interval holds the true value, over 1,000 seeds. One standard error is 0.7 points.
#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <cstdio>

#include "cases.hpp"
#include "execution/parallel.hpp"
#include "numerics/constants.hpp"
#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"
#include "support/scenarios.hpp"

namespace cramer::bench {
namespace {

/// The truths are those of tests/studies/ruin_cases.hpp, and Centeno's table 2.
std::vector<Case> ruin_cases() {
  struct Problem {
    std::string_view name;
    std::string_view method;
    std::string_view severity;
    std::string_view rest;
    double truth;
  };
  constexpr std::string_view exponential = R"(family = "exponential", mean = 1)";
  const std::vector<Problem> problems{
      {"exponential 0.26", "crude", exponential,
       "premium.rate = 1.1\nruin = { initial_surplus = 10, horizon = 100 }", 0.26053065432471045},
      {"exponential 0.035", "crude", exponential,
       "premium.rate = 1.1\nruin = { initial_surplus = 1, horizon = 0.1 }", 0.03487010809258996},
      {"ultimate lomax 0.16", "crude", R"(family = "lomax", shape = 2, scale = 1)",
       "premium.rate = 1.1\nruin = { initial_surplus = 100, horizon = inf }", 0.16485914},
      {"Centeno 2.6e-4", "tilted", exponential,
       "premium.loading = 0.2\nreinsurance = { retention = 1.08, loading = 0.4 }\nruin = { initial_surplus = "
       "30, horizon = 200 }",
       2.57731e-4},
      {"exponential 4e-15", "tilted", exponential,
       "premium.rate = 1.2\nruin = { initial_surplus = 40, horizon = 1 }", 4.029580009976185e-15},
      {"ultimate gamma 0.24", "tilted", R"(family = "gamma", shape = 3, rate = 3)",
       "premium.rate = 1.2\nruin = { initial_surplus = 5, horizon = inf }", 0.23736453790181672},
      {"weibull 2.4e-8", "conditional", R"(family = "weibull", shape = 0.5, scale = 0.5)",
       "premium.rate = 1.2\nruin = { initial_surplus = 200, horizon = 10 }", 2.4491663e-08},
      {"lognormal 3.6e-8", "conditional", R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)",
       "premium.rate = 1.2\nruin = { initial_surplus = 4000, horizon = 2 }", 3.6349816e-08},
      {"ultimate lomax 9e-6", "conditional", R"(family = "lomax", shape = 2.5, scale = 1.5)",
       "premium.rate = 1.2\nruin = { initial_surplus = 10000, horizon = inf }", 9.2250422e-06},
  };
  std::vector<Case> cases;
  const auto add = [&](const Problem& problem, std::string_view method, std::string_view effort) {
    cases.push_back({fmt::format("ruin, {}, {}, {}", method, problem.name, effort),
                     fmt::format("study = \"ruin\"\nline = [{{ frequency = {{ family = \"poisson\", mean = 1 "
                                 "}}, severity = {{ {} }} }}]\n{}\n"
                                 "simulation = {{ method = \"{}\", check = false, {} }}",
                                 problem.severity, problem.rest, method, effort),
                     "ruin",
                     {{"", 0, problem.truth}}});
  };
  for (const Problem& problem : problems) {
    for (const std::string_view effort : {"paths = 1e4", "relative_error = 0.007"})
      add(problem, problem.method, effort);
  }
  for (const std::string_view effort : {"paths = 2e3", "paths = 2e4", "paths = 1e5"})
    add(problems[3], "crude", effort);
  return cases;
}

/// The truths are those of tests/studies/layer_cases.hpp. Rows 0, 5 and 7 are the mean, VaR and TVaR at 99%.
std::vector<Case> layer_cases() {
  const auto make = [](std::string_view name, std::string_view line, std::string_view layer, double years,
                       std::vector<Truth> truths) {
    return Case{fmt::format("layers, {}, {} years,", name, years),
                fmt::format("study = \"layers\"\nline = {{ {} }}\nlayer = {{ {} }}\nrisk.ground_up = "
                            "false\nsimulation = {{ paths = {}, check = false }}",
                            line, layer, years),
                "losses", std::move(truths)};
  };
  std::vector<Case> cases;
  for (const double years : {1e4, 1e5}) {
    cases.push_back(make(
        "lognormal",
        R"(frequency = { family = "poisson", mean = 50 }, severity = { family = "lognormal", meanlog = 11, sdlog = 1.5 })",
        "attachment = 1e6, limit = 4e6", years,
        {{"mean", 0, 1462139.81}, {"VaR", 5, 7571235.21}, {"TVaR", 7, 8841406.74}}));
    cases.push_back(make(
        "remote",
        R"(frequency = { family = "poisson", mean = 2 }, severity = { family = "gpd", shape = 0.7, scale = 1e6 })",
        "attachment = 7e7, limit = 1e8", years,
        {{"mean", 0, 390043.638}, {"VaR", 6, 23119800.8}, {"TVaR", 8, 72977880.1}}));
  }
  return cases;
}

/// Figures that a few years carry, and atoms. Rows 0, 1, 5 and 7 are the mean, the deviation, and VaR and
/// TVaR at 99%.
std::vector<Case> hard_cases() {
  const auto make = [](std::string_view name, std::string_view frequency, std::string_view severity,
                       std::string_view layer, double years, std::vector<Truth> truths) {
    return Case{
        fmt::format("few years, {}, {} years,", name, years),
        fmt::format(
            "study = 'layers'\nline = {{ frequency = {{ family = {} }}, severity = {{ family = {} }} }}\n"
            "layer = {{ {} }}\nrisk.ground_up = false\nsimulation = {{ paths = {}, check = false }}",
            frequency, severity, layer, years),
        "losses", std::move(truths)};
  };
  constexpr std::string_view one_claim = "'binomial', trials = 1, probability = 1";
  std::vector<Case> cases;
  for (const double years : {1e3, 1e4, 1e5}) {
    for (const double cv : {1, 3, 10}) {
      // A compound Poisson variance is the frequency times E X².
      const std::string claim = fmt::format("'lognormal', mean = 1, cv = {}", cv);
      cases.push_back(make(fmt::format("lognormal cv {}", cv), "'poisson', mean = 2", claim, "", years,
                           {{"mean", 0, 2}, {"sd", 1, std::sqrt(2 * (1 + cv * cv))}}));
      const double sdlog = std::sqrt(std::log1p(cv * cv));
      const double z = normal_quantile(0.99);
      cases.push_back(make(fmt::format("one lognormal cv {}", cv), one_claim, claim, "", years,
                           {{"VaR", 5, std::exp(sdlog * z - sdlog * sdlog / 2)},
                            {"TVaR", 7, normal_survival(z - sdlog) / 0.01}}));
    }
    // Exponential claims exceed any attachment by an exponential amount.
    const double hits = 1e-3;
    cases.push_back(make("rare layer", "'poisson', mean = 1", "'exponential', mean = 1",
                         fmt::format("attachment = {}", -std::log(hits)), years,
                         {{"mean", 0, hits}, {"sd", 1, std::sqrt(2 * hits)}, {"TVaR", 7, hits / 0.01}}));
    // A geometric number of them is 0 or, half the time, exponential with mean 2. Here the count makes the
    // rare year.
    const double beyond = std::exp(-6.0) / 2;
    cases.push_back(make("rare stop loss", "'negative_binomial', mean = 1, size = 1",
                         "'exponential', mean = 1", "aggregate_deductible = 12", years,
                         {{"mean", 0, 2 * beyond}, {"sd", 1, std::sqrt(8 * beyond - square(2 * beyond))}}));
    cases.push_back(make("lomax 4.5", "'poisson', mean = 1", "'lomax', shape = 4.5, scale = 3.5", "", years,
                         {{"mean", 0, 1}, {"sd", 1, std::sqrt(2 * 3.5 / 2.5)}}));
  }
  return cases;
}

/// Gamma claims of one scale have a gamma sum, and share it in proportion to their shapes.
std::vector<Case> small_claim_cases() {
  const auto line = [](double claims, std::string_view severity) {
    return fmt::format(
        "{{ frequency = {{ family = 'binomial', trials = {}, probability = 1 }}, severity = {{ family = {} "
        "}} }},",
        claims, severity);
  };
  std::vector<Case> cases;
  for (const double years : {1e4, 1e5, 1e6}) {
    const auto add = [&](std::string_view name, const std::string& lines, std::string table,
                         std::vector<Truth> truths) {
      cases.push_back(
          {fmt::format("small claims, {}, {} years,", name, years),
           fmt::format("study = 'layers'\nline = [{}]\nsimulation = {{ paths = {}, check = false }}", lines,
                       years),
           std::move(table), std::move(truths)});
    };
    constexpr std::string_view gamma = "'gamma', shape = 2, scale = 1";
    for (const auto& [name, claims] : {std::pair("cells", 20.0), std::pair("sums", 5e4)}) {
      const double shape = 2 * claims;
      const double quantile =
          find_root([&](double x) { return gamma_upper(shape, x) - 0.01; }, shape, 2 * shape);
      add(name, line(claims, gamma), "losses",
          {{"mean", 0, shape},
           {"sd", 1, std::sqrt(shape)},
           {"VaR", 5, quantile},
           {"TVaR", 7, shape * gamma_upper(shape + 1, quantile) / 0.01}});
    }
    add("gamma lines", line(5, gamma) + line(15, gamma), "tail_shares",
        {{"share at 99%", 0, 0.25}, {"share at 99.5%", 2, 0.25}});
    // Beside a constant 1, an exponential claim has a share that grows through the tail.
    add("uneven lines", line(1, "'constant', value = 1") + line(1, "'exponential', mean = 1"), "tail_shares",
        {{"share at 99%", 0, 1 / (2 + std::log(100))}, {"share at 99.5%", 2, 1 / (2 + std::log(200))}});
  }
  return cases;
}

void report(Case c) {
  if (c.find_truths) c.truths = c.find_truths();
  constexpr int seeds = 1000;
  struct Count {
    std::atomic<int> covered;
    std::atomic<int> too_low;
    std::atomic<int> without;  ///< A sample may have no fit, and so no interval.
  };
  std::vector<Count> counts(c.truths.size());
  for_each_index(seeds, [&](std::size_t index) {
    const auto seed = static_cast<unsigned>(index + 1);
    const std::vector overrides{fmt::format("seed={}", seed)};
    const Result result = c.data ? run_on_table(c.scenario, c.data(seed), "", overrides, c.sweeps)
                                 : run_scenario(c.scenario, "", 1, overrides);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const Truth& truth = c.truths[i];
      const Table& table = *result.find(truth.table.empty() ? c.table : truth.table);
      const std::size_t row = row_of(table, truth);
      const auto end = [&](const char* name) {
        return row < table.rows() ? table.at(truth.prefix + name).number(row) : not_a_number;
      };
      const double slack = 1e-12 * std::abs(truth.value);
      if (end("ci_low") <= truth.value + slack && truth.value - slack <= end("ci_high")) ++counts[i].covered;
      if (end("ci_high") < truth.value - slack) ++counts[i].too_low;
      if (std::isnan(end("ci_low") + end("ci_high")) && !std::isinf(end("ci_low"))) ++counts[i].without;
    }
  });
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const int without = counts[i].without;
    fmt::print("{:5.1f}%  {} {} ({} too low{})\n", 100.0 * counts[i].covered / (seeds - without), c.name,
               c.truths[i].label, counts[i].too_low.load(),
               without > 0 ? fmt::format("; {} samples without an interval", without) : "");
  }
  static_cast<void>(std::fflush(stdout));
}

}  // namespace
}  // namespace cramer::bench

int main(int argc, char** argv) try {
  using namespace cramer::bench;
  for (const std::vector<Case>& cases :
       {ruin_cases(), course_cases(), layer_cases(), hard_cases(), rare_layer_cases(), small_claim_cases(),
        account_cases(), catalogue_cases(), event_cases(), copula_cases(), price_cases(), fit_cases(),
        sweep_cases()}) {
    for (const Case& c : cases) {
      if (argc < 2 || c.name.find(argv[1]) != std::string::npos) report(c);
    }
  }
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
