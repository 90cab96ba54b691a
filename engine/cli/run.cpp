// cramer run, check and show.
#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/destinations.hpp"
#include "cli/setup.hpp"
#include "cli/signals.hpp"
#include "cli/task.hpp"
#include "cramer/input_error.hpp"
#include "output/result_file.hpp"
#include "studies/studies.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

void print_each(const std::string& file, std::string_view kind, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) print_message(fmt::format("{}: {}: {}", file, kind, text));
}

std::vector<Task> plan(const std::vector<PreparedScenario>& scenarios, const Options& options) {
  std::vector<Task> tasks;
  std::vector<fs::path> inputs;
  std::vector<std::string> studies;
  std::string digests;
  for (const PreparedScenario& scenario : scenarios) {
    tasks.push_back({scenario, {scenario.input(), version(), chosen_simd(options)}});
    inputs.insert(inputs.end(), scenario.files().begin(), scenario.files().end());
    studies.push_back(scenario.study());
    digests += tasks.back().identity.digest();
  }
  const std::vector<std::string> all = options.ranks.gather(digests);
  if (std::ranges::count(all, digests) != std::ssize(all)) {
    throw InputError(options.files.front(),
                     "the ranks differ in their files, their version or their instruction sets.",
                     "Give every node the same of each; --simd sets the last.");
  }
  if (!options.ranks.leads()) return tasks;
  const std::vector<Destination> destinations = plan_run(options, studies, inputs);
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    tasks[i].destination = destinations[i];
    look_back(tasks[i], options);
  }
  return tasks;
}

/// The signal that any rank has caught.
int shared_signal(const Ranks& ranks) {
  int number = 0;
  ranks.together([&] {
    for (const std::string& each : ranks.gather(std::to_string(caught_signal())))
      number = std::max(number, std::stoi(each));
  });
  return number;
}

}  // namespace

int run(const Options& options) {
  const Ranks& ranks = options.ranks;
  std::vector<PreparedScenario> scenarios;
  std::vector<Task> tasks;
  static Monitor monitor;
  ranks.together([&] {
    const MonitorScope scope(&monitor);
    begin_stage("reading");
    const ProgressBar bar(monitor, "cramer", !options.quiet && ranks.leads());
    scenarios = prepare_all(options);
    tasks = plan(scenarios, options);
  });
  for (std::size_t i = 0; i < scenarios.size() && !options.quiet; ++i)
    print_each(options.files[i], "warning", scenarios[i].cautions());
  stop_on_signals(monitor);

  int status = exit_done;
  int signal = 0;
  std::string outcomes;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    TaskOutcome outcome{"not started"};
    try {
      if (signal == 0) {
        if (i > 0 && !options.json && !options.quiet) print("\n");
        outcome = perform(tasks[i], options, monitor);
      }
    } catch (const std::exception& error) {
      print_message(describe_failure(error));
      outcome = {"FAILED", exit_failed};
    }
    if (status == exit_done || outcome.status == exit_failed) status = outcome.status;
    outcomes += fmt::format("{}: {}\n", options.files[i], outcome.line);
    signal = shared_signal(ranks);
  }
  if (!options.quiet || status == exit_failed || signal != 0)
    print_message((options.json || options.quiet ? "" : "\n") + outcomes);
  return signal != 0 ? exit_signal + signal : status;
}

int check(const Options& options) {
  const std::vector<PreparedScenario> scenarios = prepare_all(options);
  for (std::size_t i = 0; i < scenarios.size(); ++i) {
    print_each(options.files[i], "note", scenarios[i].remarks());
    print_each(options.files[i], "warning", scenarios[i].cautions());
    print(fmt::format("{}: a valid {} scenario\n", options.files[i], scenarios[i].study()));
  }
  return exit_done;
}

int show(const Options& options) {
  const Result result = with_brief(load_result(options.name));
  const bool exported = write_exports(result, plan_exports(options, result));
  print_result(result, options, false);
  return exported ? status_of(result, options) : exit_failed;
}

}  // namespace cramer::cli
