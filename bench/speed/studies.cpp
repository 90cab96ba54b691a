// The generator, the tail fit, and the simulations of tests.
#include <fmt/format.h>

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <fstream>
#include <pcg_random.hpp>

#include "execution/scheduler.hpp"
#include "harness.hpp"
#include "inference/severity/gpd_fit.hpp"

namespace cramer::bench {
namespace {

/// An item is a fit to the 109 Danish losses over 10.
void register_tail() {
  measure("gpd/cramer", [] {
    std::ifstream file(CRAMER_PEERS "/../../scenarios/data/danish_fire.csv");
    std::vector<double> losses;
    for (std::string line; std::getline(file, line);) {
      const double loss = std::strtod(line.c_str() + line.find(',') + 1, nullptr);
      if (loss > 10) losses.push_back(loss);
    }
    sort_values(losses);
    const LossSample excesses{losses, 10};
    constexpr int fits = 20'000;
    for (int i = 0; i < fits; ++i) keep(fit_gpd(excesses).law.shape);
    return double{fits};
  });
  measure_peer("gpd/evd", "Rscript", "gpd.R");
  compare("gpd/cramer", "gpd/evd", "20x");
}

/// An item is a period of about 750 exponential claims.
void register_sequential() {
  measure("sequential/scalar_boost", [] {
    pcg64 random(1);
    const boost::random::poisson_distribution<int> count(752.69);
    boost::random::exponential_distribution<double> claim;
    double periods = 0;
    for (int cohort = 0; cohort < 1000; ++cohort) {
      double sum = 0;
      double squares = 0;
      double n = 0;
      while (n == 0 || std::abs(sum / std::sqrt(n * squares) - 19.49964) < 3.680549 / n) {
        for (int k = count(random); k > 0; --k) {
          const double loss = claim(random);
          sum += loss;
          squares += loss * loss;
        }
        ++n;
      }
      periods += n;
    }
    return periods;
  });
  for (const std::string simd : {"avx512", "avx2"}) {
    if (!can_run(simd)) continue;
    measure("sequential/" + simd, [=] {
      constexpr double cohorts = 4000;
      const Result result = run_scenario(fmt::format(R"(study = "sequential"
line = {{ frequency = {{ family = "poisson", mean = 752.69 }}, severity = {{ family = "exponential", mean = 1 }} }}
sequential.repeat_periods = 1
simulation.paths = {})",
                                                     cohorts),
                                         simd);
      const Table& table = *result.find("estimates");
      double periods = 0;
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (table.at("quantity").text(row).ends_with("mean_periods"))
          periods += table.at("estimate").number(row);
      }
      return periods * cohorts;
    });
    compare("sequential/" + simd, "sequential/scalar_boost", simd == "avx512" ? "4x" : "");
  }
}

/// The floor under every kernel. An item is a word, stored to the first cache.
void register_generator() {
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    measure("generator/" + simd.name, [&simd] {
      constexpr std::size_t lanes = 32;
      constexpr std::uint64_t rounds = 20'000;
      std::vector<std::uint64_t> words(128 * lanes);
      for (std::uint64_t round = 0; round < rounds; ++round)
        kernels::draw_words(simd, {StreamKey(1), round * lanes, lanes}, words);
      return static_cast<double>(rounds * words.size());
    });
  }
}

}  // namespace

void register_studies() {
  register_generator();
  register_tail();
  register_sequential();
}

}  // namespace cramer::bench
