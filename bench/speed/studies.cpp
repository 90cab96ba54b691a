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

/// An item is a whole study of 10,000 risks over five periods, or of a profile of 1,110 risks.
void register_many_risks() {
  const auto add = [](const std::string& name, const std::string& scenario, const std::string& table) {
    measure(name, [=] { return static_cast<double>(run_on_table(scenario, table).complete); });
  };
  pcg64 random(1);
  std::string panel = "risk,period,value,weight\n";
  for (int row = 0; row < 50'000; ++row) {
    const int risk = row / 5;
    const double weight = 5 + row * 37 % 195;
    const int claims = boost::random::poisson_distribution<int>(weight * (0.02 + risk % 17 * 0.01))(random);
    panel += fmt::format("{},{},{},{}\n", risk, row % 5, claims / weight, weight);
  }
  for (const char* model : {"buhlmann_straub", "hierarchical_poisson"})
    add(fmt::format("credibility/{}", model),
        fmt::format("study = 'credibility'\ndata.file = 'p.csv'\ncredibility.models = '{}'", model), panel);
  compare("credibility/hierarchical_poisson", "credibility/buhlmann_straub", "");

  std::string profile = "max_loss,premium\n";
  for (int risk = 0; risk < 1110; ++risk)
    profile += fmt::format("{},{}\n", 1e4 * std::pow(1.011, risk), 30 * std::pow(1.008, risk));
  const std::string exposure = R"(study = "exposure"
data = { file = "p.csv", loss_ratio = 0.7, c = 4 }
layer = [{ attachment = 5e5, limit = 5e5 }, { attachment = 1e6, limit = 9e6, reinstatements = 1 }, { attachment = 1e7, limit = 9e7 }]
simulation.paths = 1000
)";
  add("exposure/unchecked", exposure + "simulation.check = false", profile);
  add("exposure/checked", exposure, profile);
  compare("exposure/checked", "exposure/unchecked", "");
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
  register_many_risks();
}

}  // namespace cramer::bench
