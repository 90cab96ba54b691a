#include "cli/setup.hpp"

#include <fmt/format.h>

#include "cramer/input_error.hpp"
#include "execution/parallel.hpp"
#include "input/text/text.hpp"

namespace cramer::cli {

kernels::Simd chosen_simd(const Options& options) {
  Keys names;
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    if (options.simd.empty() || fold(options.simd) == simd.name) return simd;
    names.push_back(simd.name);
  }
  throw InputError("--simd",
                   fmt::format("{} is not an instruction set that this machine runs.", quote(options.simd)),
                   fmt::format("Use {}.", list_words(names, "or")));
}

int chosen_threads(const Options& options) {
  return options.threads > 0 ? options.threads : default_threads();
}

PreparedScenario prepare(const std::string& file, const Options& options, const FileReader& reader) {
  std::vector<std::string> overrides = options.overrides;
  if (!options.seed.empty()) overrides.push_back("seed=" + options.seed);
  return PreparedScenario(Scenario::load(file, overrides, reader), options.sweeps);
}

std::vector<PreparedScenario> prepare_all(const Options& options) {
  std::vector<PreparedScenario> scenarios;
  std::string errors;
  for (const std::string& file : options.files) {
    try {
      scenarios.push_back(prepare(file, options));
    } catch (const InputError& error) {
      errors += fmt::format("{}\n", error.what());
    }
  }
  if (!errors.empty()) throw InputError(errors);
  return scenarios;
}

}  // namespace cramer::cli
