#include "support/scenarios.hpp"

#include <algorithm>

#include "studies/examples.hpp"
#include "studies/run.hpp"

namespace cramer::bench {

bool can_run(std::string_view simd) {
  return std::ranges::count(kernels::runnable_simd(), simd, &kernels::Simd::name) > 0;
}

Result run_scenario(const std::string& text, std::string_view simd, int threads,
                    const std::vector<std::string>& overrides) {
  const std::vector<kernels::Simd>& targets = kernels::runnable_simd();
  Scheduler scheduler(simd.empty() ? targets.front()
                                   : *std::ranges::find(targets, simd, &kernels::Simd::name));
  const auto reader = [](const std::filesystem::path& path, std::size_t most) {
    return path.is_absolute() ? read_disk_file(path, most) : read_example_file(path, most);
  };
  return PreparedScenario(Scenario(text, "bench.toml", overrides, reader)).run(scheduler, threads);
}

}  // namespace cramer::bench
