#include "support/scenarios.hpp"

#include <algorithm>

#include "studies/examples.hpp"
#include "studies/run.hpp"

namespace cramer::bench {

namespace {

Result run(Scenario scenario, std::string_view simd, int threads,
           const std::vector<std::string>& sweeps = {}) {
  const std::vector<kernels::Simd>& targets = kernels::runnable_simd();
  Scheduler scheduler(simd.empty() ? targets.front()
                                   : *std::ranges::find(targets, simd, &kernels::Simd::name));
  return PreparedScenario(std::move(scenario), sweeps).run(scheduler, threads);
}

}  // namespace

bool can_run(std::string_view simd) {
  return std::ranges::count(kernels::runnable_simd(), simd, &kernels::Simd::name) > 0;
}

Result run_scenario(const std::string& text, std::string_view simd, int threads,
                    const std::vector<std::string>& overrides) {
  const auto reader = [](const std::filesystem::path& path, std::size_t most) {
    return path.is_absolute() ? read_disk_file(path, most) : read_example_file(path, most);
  };
  return run(Scenario(text, "bench.toml", overrides, reader), simd, threads);
}

Result run_on_table(const std::string& text, const std::string& table, std::string_view simd,
                    const std::vector<std::string>& overrides, const std::vector<std::string>& sweeps) {
  return run(Scenario(text, "bench.toml", overrides,
                      [&](const std::filesystem::path&, std::size_t) { return table; }),
             simd, 1, sweeps);
}

}  // namespace cramer::bench
