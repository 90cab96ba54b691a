// cramer bench.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/setup.hpp"
#include "output/table_text.hpp"

namespace cramer::cli {
namespace {

constexpr double claims_per_path = 200;

/// The best of three runs of Centeno's problem, in which almost every path runs to the horizon.
double claims_per_second(std::string_view severity, const kernels::Simd& simd, int threads) {
  const double paths = (simd.fused ? 2e5 : 2e4) * threads;
  const PreparedScenario scenario(Scenario(fmt::format(R"(study = "ruin"
line = {{ frequency = {{ family = "poisson", mean = 1 }}, severity = {{ {} }} }}
premium.loading = 0.2
reinsurance = {{ retention = 1.08, loading = 0.4 }}
ruin = {{ initial_surplus = 30, horizon = {} }}
simulation = {{ paths = {}, method = "crude", check = false }})",
                                                       severity, claims_per_path, paths),
                                           "bench.toml", {}));
  double best = infinity;
  for (int round = 0; round < 3; ++round) {
    Scheduler scheduler(simd);
    best = std::min(best, scenario.run(scheduler, threads).run.seconds);
  }
  return paths * claims_per_path / best;
}

}  // namespace

int bench(const Options& options) {
  Table table;
  const int most = chosen_threads(options);
  for (const kernels::Simd& simd :
       options.simd.empty() ? kernels::runnable_simd() : std::vector{chosen_simd(options)}) {
    for (int threads = 1;; threads = std::min(4 * threads, most)) {
      table.add(
          {{"simd", simd.name},
           {"threads", threads},
           {"exponential",
            std::llround(claims_per_second(R"(family = "exponential", mean = 1)", simd, threads) / 1e6)},
           {"lomax",
            std::llround(claims_per_second(R"(family = "lomax", shape = 2, scale = 1)", simd, threads) /
                         1e6)}});
      if (threads == most) break;
    }
  }
  print("Millions of claims a second, in crude ruin paths\n" + format_table(table));
  return exit_done;
}

}  // namespace cramer::cli
