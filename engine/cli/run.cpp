// cramer run, check and show.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/destinations.hpp"
#include "cli/setup.hpp"
#include "output/result_file.hpp"

namespace cramer::cli {
namespace {

int status_of(const Result& result, const Options& options) {
  return options.strict && result.failed_checks() > 0 ? exit_check_failed : exit_done;
}

Result execute(const PreparedScenario& scenario, const std::string& label, const Options& options) {
  ProgressBar bar(label, !options.quiet);
  Scheduler scheduler(chosen_simd(options), [&](double share) { bar.update(share); });
  return scenario.run(scheduler, chosen_threads(options));
}

}  // namespace

int run(const Options& options) {
  chosen_simd(options);
  const std::vector<PreparedScenario> scenarios = prepare_all(options);
  if (scenarios.empty()) return exit_bad_input;
  std::vector<std::filesystem::path> inputs;
  for (const PreparedScenario& scenario : scenarios)
    inputs.insert(inputs.end(), scenario.files().begin(), scenario.files().end());
  const std::vector<Destination> destinations = plan_destinations(options, inputs);

  int status = exit_done;
  std::string outcomes;
  for (std::size_t i = 0; i < scenarios.size(); ++i) {
    const std::string& file = options.files[i];
    try {
      if (i > 0 && !options.json && !options.quiet) print("\n");
      const Result result = execute(scenarios[i], destinations[i].result.stem().string(), options);
      deliver(result, destinations[i], options);
      if (status == exit_done) status = status_of(result, options);
      outcomes += fmt::format(
          "{}: wrote {}{}\n", file, destinations[i].result.string(),
          result.failed_checks() > 0 ? fmt::format("; {} checks FAILED", result.failed_checks()) : "");
    } catch (const std::exception& error) {
      print_message(describe_failure(error));
      status = exit_failed;
      outcomes += fmt::format("{}: FAILED\n", file);
    }
  }
  if (!options.quiet || status == exit_failed)
    print_message((options.json || options.quiet ? "" : "\n") + outcomes);
  return status;
}

int check(const Options& options) {
  const std::vector<PreparedScenario> scenarios = prepare_all(options);
  for (std::size_t i = 0; i < scenarios.size(); ++i)
    print(fmt::format("{}: a valid {} scenario\n", options.files[i], scenarios[i].study()));
  return scenarios.empty() ? exit_bad_input : exit_done;
}

int show(const Options& options) {
  const Result result = load_result(options.name);
  deliver(result, plan_destinations(options, {options.name}).front(), options);
  return status_of(result, options);
}

}  // namespace cramer::cli
