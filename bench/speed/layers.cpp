// One layer on a Poisson number of lognormal(11, 1.5) claims. An item is a year.
#include <fmt/format.h>

#include <algorithm>
#include <boost/random/lognormal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <numeric>
#include <pcg_random.hpp>
#include <utility>

#include "harness.hpp"

namespace cramer::bench {
namespace {

/// The layer is 4e6 xs 1e6.
void measure_engine(const std::string& name, double claims, bool ground_up, const std::string& simd,
                    double years) {
  if (!can_run(simd)) return;
  const std::string scenario = fmt::format(R"(study = "layers"
layer = {{ attachment = 1e6, limit = 4e6 }}
risk.ground_up = {}
simulation = {{ paths = {}, check = false }}
[[line]]
frequency = {{ family = "poisson", mean = {} }}
severity = {{ family = "lognormal", meanlog = 11, sdlog = 1.5 }})",
                                           ground_up, years, claims);
  measure(name, [=] {
    run_scenario(scenario, simd);
    return years;
  });
}

/// It finds the layer's mean alone, where the engine also keeps quantiles of the layer, the gross and the
/// net.
void measure_scalar(const std::string& name, double claims) {
  measure(name, [=] {
    pcg64 random(1);
    const boost::random::poisson_distribution<int> count(claims);
    boost::random::lognormal_distribution<double> claim(11, 1.5);
    const int years = static_cast<int>(1e7 / claims);
    double total = 0;
    for (int year = 0; year < years; ++year) {
      for (int k = count(random); k > 0; --k) total += std::clamp(claim(random) - 1e6, 0.0, 4e6);
    }
    keep(total);
    return static_cast<double>(years);
  });
}

/// The engine's figures by plain means: it keeps each view's annual and largest losses, and selects
/// quantiles.
double scalar_figures() {
  constexpr std::size_t years = 4'000'000;
  pcg64 random(1);
  const boost::random::poisson_distribution<int> count(1);
  boost::random::lognormal_distribution<double> claim(11, 1.5);
  std::vector<std::vector<double>> columns(6, std::vector<double>(years));
  for (std::size_t year = 0; year < years; ++year) {
    for (int k = count(random); k > 0; --k) {
      const double gross = claim(random);
      const double ceded = std::clamp(gross - 1e6, 0.0, 4e6);
      std::size_t at = 0;
      for (const double amount : {ceded, gross, gross - ceded}) {
        columns[at][year] += amount;
        columns[at + 1][year] = std::max(columns[at + 1][year], amount);
        at += 2;
      }
    }
  }
  for (std::vector<double>& column : columns) {
    keep(std::reduce(column.begin(), column.end()));
    auto first = column.begin();
    for (const int period : {5, 10, 20, 50, 100, 200, 250, 500, 1000}) {
      const auto quantile = column.end() - std::ssize(column) / period;
      std::nth_element(std::exchange(first, quantile), quantile, column.end());
      keep(*quantile);
    }
  }
  return years;
}

}  // namespace

void register_layers() {
  // An item is one whole answer, on two threads. Plain years reach only 9%, and would need 80 times as long.
  for (const std::string method : {"auto", "crude"}) {
    measure("layers/rare/" + method, [=] {
      run_scenario(fmt::format(R"(study = "layers"
line = {{ frequency = {{ family = "poisson", mean = 50 }}, severity = {{ family = "lognormal", meanlog = 11, sdlog = 1.5 }} }}
layer = {{ attachment = 1e6, limit = 4e6, aggregate_deductible = 2e7 }}
risk.ground_up = false
simulation = {{ relative_error = 0.01, paths = 1e9, method = "{}" }})",
                               method),
                   "", 2);
      return 1.0;
    });
  }
  compare("layers/rare/auto", "layers/rare/crude");
  const std::string fastest = can_run("avx512") ? "avx512" : "avx2";
  measure_scalar("layers/scalar_boost", 50);
  measure_peer("layers/numpy", "/usr/bin/python3", "layers.py");
  measure_peer("layers/actuar", "Rscript", "layers.R");
  for (const bool ground_up : {true, false}) {
    for (const std::string simd : {"avx512", "avx2"}) {
      const std::string name = fmt::format("layers/{}/{}", ground_up ? "ground_up" : "thinned", simd);
      measure_engine(name, 50, ground_up, simd, ground_up ? 4e6 : 3e7);
      const char* target = simd == "avx2" ? "3x" : "6x";
      compare(name, "layers/scalar_boost", ground_up ? target : "");
      if (simd != fastest) continue;
      compare(name, "layers/numpy", ground_up ? "10x" : "50x");
      compare(name, "layers/actuar");
    }
  }
  measure_scalar("layers/sparse/scalar_boost", 1);
  measure_engine("layers/sparse/ground_up", 1, true, fastest, 1e8);
  measure_engine("layers/sparse/thinned", 1, false, fastest, 2e8);
  compare("layers/sparse/ground_up", "layers/sparse/scalar_boost", "3x");
  measure("layers/sparse/scalar_all_figures", scalar_figures);
  compare("layers/sparse/ground_up", "layers/sparse/scalar_all_figures");
  compare("layers/sparse/thinned", "layers/sparse/scalar_boost", "3x");
}

}  // namespace cramer::bench
