// Surplus paths beside the scalar loops that a careful C++ programmer would write. An item is an expected
// claim.
#include <fmt/format.h>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/lognormal_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <pcg_random.hpp>
#include <random>

#include "harness.hpp"
#include "input/readers/read_losses.hpp"
#include "kernels/sampling/draws.hpp"
#include "numerics/constants.hpp"
#include "studies/examples.hpp"

namespace cramer::bench {
namespace {

using Ziggurat = boost::random::exponential_distribution<double>;

/// Centeno's problem, with one claim in a unit of time.
struct Problem {
  std::string severity;
  double retention;
  std::string surplus = "30";
  std::string horizon = "200";
  double longest = 200;  ///< Claims a path.
  std::string method = "crude";

  [[nodiscard]] std::string scenario(double paths, std::string_view more = "") const {
    return fmt::format(R"(study = "ruin"
line = {{ frequency = {{ family = "poisson", mean = 1 }}, severity = {{ {} }} }}
premium.loading = 0.2
reinsurance = {{ retention = {}, loading = 0.4 }}
ruin = {{ initial_surplus = {}, horizon = {} }}
simulation = {{ paths = {}, method = "{}", check = false{} }})",
                       severity, retention, surplus, horizon, paths, method, more);
  }

  [[nodiscard]] double cell(std::string_view column, double paths = 1) const {
    return run_scenario(scenario(paths)).find("ruin")->at(column).number(0);
  }
};

void measure_engine(const std::string& name, const Problem& problem, const std::string& simd,
                    int threads = 1) {
  if (!can_run(simd)) return;
  const double paths = std::round(threads * 2e8 / (problem.longest + 20));
  measure(name, [=] {
    run_scenario(problem.scenario(paths), simd, threads);
    return paths * problem.longest;
  });
}

template <class Wait, class Claim>
void measure_scalar(const std::string& name, const Problem& problem, const Claim& law) {
  measure(name, [problem, claim = law, premium = problem.cell("net_premium")]() mutable {
    pcg64 random(1);
    Wait wait;
    const double start = std::stod(problem.surplus);
    const double horizon = problem.longest;
    const double retention = problem.retention;
    const int paths = static_cast<int>(2e7 / (horizon + 2));
    int ruined = 0;
    for (int path = 0; path < paths; ++path) {
      double retained = 0;
      for (double time = wait(random); time <= horizon; time += wait(random)) {
        retained += std::min(claim(random), retention);
        if (retained > start + premium * time) {
          ++ruined;
          break;
        }
      }
    }
    keep(ruined);
    return paths * horizon;
  });
}

const Problem& exponential() {
  static const Problem problem{R"(family = "exponential", mean = 1)", 1.08};
  return problem;
}

void register_centeno() {
  using Standard = std::exponential_distribution<double>;
  const Problem lomax{R"(family = "lomax", shape = 2, scale = 1)", 1.03};
  measure_scalar<Standard>("ruin/exponential/scalar_std", exponential(), Standard());
  measure_scalar<Ziggurat>("ruin/exponential/scalar_boost", exponential(), Ziggurat());
  // exp - 1 is twice as fast as expm1, at the price of the digits of small claims.
  measure_scalar<Ziggurat>("ruin/lomax/scalar_boost", lomax,
                           [](pcg64& random) { return std::exp(Ziggurat()(random) / 2) - 1; });
  for (const std::string simd : {"avx512", "avx2"}) {
    measure_engine("ruin/exponential/" + simd, exponential(), simd);
    measure_engine("ruin/lomax/" + simd, lomax, simd);
    for (const std::string claims : {"ruin/exponential/", "ruin/lomax/"})
      compare(claims + simd, claims + "scalar_boost", simd == "avx2" ? "4x" : "8x");
  }
  const std::string best = kernels::runnable_simd().front().name;
  measure_engine("ruin/exponential/two_threads", exponential(), best, 2);
  compare("ruin/exponential/two_threads", "ruin/exponential/" + best, "1.9x");
}

template <class Claim>
void register_severity(const std::string& name, const Problem& problem, const Claim& claim,
                       std::string_view target = "4x") {
  measure_scalar<Ziggurat>("ruin/" + name + "/scalar_boost", problem, claim);
  measure_engine("ruin/" + name + "/avx512", problem, "avx512");
  compare("ruin/" + name + "/avx512", "ruin/" + name + "/scalar_boost", target);
}

std::vector<double> danish_losses() {
  Scenario scenario(R"(file = "data/danish_fire.csv")", "bench.toml", {}, read_example_file);
  return read_losses(Section(scenario));
}

void register_severities() {
  const auto e = [](pcg64& random) { return Ziggurat()(random); };
  register_severity("gamma", {R"(family = "gamma", shape = 2, scale = 0.5)", 1.5},
                    boost::random::gamma_distribution<double>(2, 0.5));
  register_severity("lognormal", {R"(family = "lognormal", meanlog = -0.5, sdlog = 1)", 1.5},
                    boost::random::lognormal_distribution<double>(-0.5, 1));
  register_severity("weibull", {R"(family = "weibull", shape = 0.7, scale = 0.8)", 1.5},
                    [e](pcg64& random) { return 0.8 * std::pow(e(random), 1 / 0.7); });
  register_severity("pareto1", {R"(family = "pareto1", shape = 2, minimum = 0.5)", 1.5},
                    [e](pcg64& random) { return 0.5 * std::exp(e(random) / 2); });
  register_severity("gpd", {R"(family = "gpd", shape = 0.3, scale = 0.7)", 1.5},
                    [e](pcg64& random) { return 0.7 / 0.3 * (std::exp(0.3 * e(random)) - 1); });
  register_severity("burr", {R"(family = "burr", shape1 = 2, shape2 = 1.5, scale = 1.2)", 1.5},
                    [e](pcg64& random) { return 1.2 * std::pow(std::exp(e(random) / 2) - 1, 1 / 1.5); });
  register_severity("constant", {R"(family = "constant", value = 1)", 1.5}, [](pcg64&) { return 1.0; });
  register_severity(
      "mixture",
      {R"(family = "mixture", weights = [0.75, 0.25], components = [{ family = "exponential", mean = 0.5 }, { family = "exponential", mean = 2.5 }])",
       1.5},
      [e](pcg64& random) {
        return (boost::random::uniform_01<double>()(random) < 0.75 ? 0.5 : 2.5) * e(random);
      });
  const std::vector<double> losses = danish_losses();
  register_severity(
      "empirical", {R"(family = "empirical", data.file = "data/danish_fire.csv")", 10, "150"},
      [losses](pcg64& random) {
        return losses[boost::random::uniform_int_distribution<std::size_t>(0, losses.size() - 1)(random)];
      });
  // McNeil's fit over 10.
  register_severity(
      "spliced", {R"(family = "spliced", threshold = 10, data.file = "data/danish_fire.csv")", 20, "250"},
      [losses, e](pcg64& random) {
        const double loss =
            losses[boost::random::uniform_int_distribution<std::size_t>(0, losses.size() - 1)(random)];
        return loss <= 10 ? loss : 10 + 6.975468 / 0.496986 * (std::exp(0.496986 * e(random)) - 1);
      });
  register_severity(
      "mixture_with_data",
      {R"(family = "mixture", weights = [0.5, 0.5], components = [{ family = "lognormal", meanlog = 1, sdlog = 1 }, { family = "empirical", data.file = "data/danish_fire.csv" }])",
       20, "250"},
      [losses, other = boost::random::lognormal_distribution<double>(1, 1)](pcg64& random) mutable {
        return boost::random::uniform_01<double>()(random) < 0.5
                   ? other(random)
                   : losses[boost::random::uniform_int_distribution<std::size_t>(0,
                                                                                 losses.size() - 1)(random)];
      });
  register_severity(
      "mbbefd", {R"(family = "mbbefd", b = 3.67, g = 30.6, max_loss = 10)", 5, "100"}, [](pcg64& random) {
        constexpr double b = 3.67;
        constexpr double g = 30.6;
        const double tail = boost::random::uniform_01<double>()(random);
        return tail <= 1 / g ? 10 : 10 - 10 / std::log(b) * std::log(((1 - b) / tail - 1 + g * b) / (g - 1));
      });
  register_severity("short_paths", {exponential().severity, 1.08, "3", "1", 1}, Ziggurat(), "3x");
}

void register_grid() {
  Problem grid = exponential();
  grid.surplus = "[2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]";
  grid.horizon = "[20, 40, 60, 80, 100, 120, 140, 160, 180, 200]";
  measure_engine("ruin/grid_20_by_10/avx512", grid, "avx512");
  compare("ruin/grid_20_by_10/avx512", "ruin/exponential/avx512", "0.5x");
}

/// Tilted exponential claims below a retention are exponential again, with a heavier atom at the retention.
void register_tilted() {
  Problem tilted = exponential();
  tilted.method = "tilted";
  const double r = std::log(1.4) / tilted.retention;  // the optimum of Gerber's bound is at this retention
  const double below = -std::expm1((r - 1) * tilted.retention) / (1 - r);
  const double mgf = below + std::exp((r - 1) * tilted.retention);
  const auto scalar = [=, premium = tilted.cell("net_premium")] {
    pcg64 random(1);
    double weights = 0;
    std::uint64_t claims = 0;
    for (int path = 0; path < 50'000; ++path) {
      double retained = 0;
      for (double time = Ziggurat()(random) / mgf; time <= 200; time += Ziggurat()(random) / mgf) {
        const double mass = boost::random::uniform_01<double>()(random) * mgf;
        retained += mass < below ? std::log(1 - (1 - r) * mass) / (r - 1) : tilted.retention;
        ++claims;
        if (retained > 30 + premium * time) {
          weights += std::exp(time * (mgf - 1) - r * retained);
          break;
        }
      }
    }
    keep(weights);
    return static_cast<double>(claims);
  };
  measure("ruin/tilted/scalar_boost", scalar);
  tilted.longest = scalar() / 50'000;
  measure_engine("ruin/tilted/avx512", tilted, "avx512");
  compare("ruin/tilted/avx512", "ruin/tilted/scalar_boost", "4x");
  compare("ruin/tilted/avx512", "ruin/exponential/avx512", "0.33x");
}

/// An item is one whole answer, on two threads.
void register_precision() {
  const auto time_to = [](const std::string& name, const Problem& problem, double error) {
    measure(fmt::format("precision/{}/{}/{}%", name, problem.method, 100 * error), [=] {
      run_scenario(problem.scenario(1e9, fmt::format(", relative_error = {}", error)), "", 2);
      return 1.0;
    });
  };
  const std::string lomax = R"(family = "lomax", shape = 2, scale = 1)";
  for (const auto& [name, severity, retention] : std::vector<std::tuple<std::string, std::string, double>>{
           {"exponential", exponential().severity, 0.83},
           {"exponential", exponential().severity, 1.08},
           {"exponential", exponential().severity, 1.49},
           {"lomax", lomax, 0.83},
           {"lomax", lomax, 1.03},
           {"lomax", lomax, 2.33}}) {
    const Problem problem{.severity = severity, .retention = retention, .method = "tilted"};
    time_to(fmt::format("{}_{}", name, retention), problem, 0.001);
    measure(fmt::format("precision/{}_{}/numeric", name, retention), [=] {
      run_scenario(problem.scenario(1), "", 1, {"simulation.check=true"});
      return 1.0;
    });
  }
  for (const std::string method : {"crude", "tilted"})
    time_to("exponential_1.08", {.severity = exponential().severity, .retention = 1.08, .method = method},
            0.01);
  for (const std::string method : {"crude", "conditional"})
    time_to("lomax_uncapped", {.severity = lomax, .retention = infinity, .surplus = "500", .method = method},
            0.01);
}

}  // namespace

void register_ruin() {
  register_centeno();
  register_severities();
  register_grid();
  register_tilted();
  register_precision();
}

}  // namespace cramer::bench
