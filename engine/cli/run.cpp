// cramer run, check and show.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "cli/checkpoint.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/destinations.hpp"
#include "cli/setup.hpp"
#include "cli/signals.hpp"
#include "cramer/input_error.hpp"
#include "output/result_file.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

int status_of(const Result& result, const Options& options) {
  return options.strict && result.failed_checks() > 0 ? exit_check_failed : exit_done;
}

/// One scenario of a batch. Only the first rank has a destination.
struct Task {
  const PreparedScenario& scenario;
  RunIdentity identity;
  Destination destination{};
  std::string journal{};
  std::optional<Result> done_before{};
};

std::optional<Result> finished_before(const Task& task, const kernels::Simd& simd) {
  try {
    Result stored = load_result(task.destination.result);
    const bool same = RunIdentity(stored.input, stored.run.version, simd).digest() == task.identity.digest();
    return stored.complete && same ? std::optional(std::move(stored)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void print_cautions(const std::vector<PreparedScenario>& scenarios, const Options& options) {
  for (std::size_t i = 0; i < scenarios.size(); ++i) {
    for (const std::string& caution : scenarios[i].cautions())
      print_message(fmt::format("{}: warning: {}", options.files[i], caution));
  }
}

/// Finds out where the scenario stands, before anything runs.
void look_back(Task& task, const Options& options) {
  const fs::path checkpoint = task.destination.checkpoint();
  std::error_code ignored;
  const bool saved = fs::exists(checkpoint, ignored);
  if (!options.resume) {
    if (saved)
      print_message(fmt::format("{}: an unfinished run left this; without --resume it will be replaced.",
                                checkpoint.string()));
  } else if (saved) {
    task.journal = task.identity.load(checkpoint);
  } else {
    task.done_before = finished_before(task, chosen_simd(options));
    if (!task.done_before && !options.quiet)
      print_message(
          fmt::format("{}: there is no checkpoint, so the run starts afresh.", checkpoint.string()));
  }
}

std::vector<Task> plan(const std::vector<PreparedScenario>& scenarios, const Options& options) {
  std::vector<Task> tasks;
  std::vector<fs::path> inputs;
  std::string digests;
  for (const PreparedScenario& scenario : scenarios) {
    tasks.push_back({scenario, {scenario.input(), version(), chosen_simd(options)}});
    inputs.insert(inputs.end(), scenario.files().begin(), scenario.files().end());
    digests += tasks.back().identity.digest();
  }
  const std::vector<std::string> all = options.ranks.gather(digests);
  if (std::ranges::count(all, digests) != std::ssize(all)) {
    throw InputError(options.files.front(),
                     "the ranks differ in their files, their version or their instruction sets.",
                     "Give every node the same of each; --simd sets the last.");
  }
  if (!options.ranks.leads()) return tasks;
  const std::vector<Destination> destinations = plan_destinations(options, inputs);
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    tasks[i].destination = destinations[i];
    look_back(tasks[i], options);
  }
  return tasks;
}

Result execute(const Task& task, const Options& options) {
  ProgressBar bar(task.destination.result.stem().string(), !options.quiet && options.ranks.leads());
  Scheduler::Control control{.ranks = options.ranks,
                             .journal = Journal(options.ranks.from_leader([&] { return task.journal; })),
                             .save_every = options.checkpoint_every,
                             .stop = [] { return caught_signal() != 0; },
                             .progress = [&](double share) { bar.update(share); }};
  // The run is still good without its checkpoint, and there may be room again by the time it ends.
  control.save = [&](const Journal& journal) {
    try {
      task.identity.save(task.destination.checkpoint(), journal.bytes());
    } catch (const std::runtime_error& error) {
      print_message(error.what());
    }
  };
  Scheduler scheduler(chosen_simd(options), std::move(control));
  Result result;
  options.ranks.together([&] { result = task.scenario.run(scheduler, chosen_threads(options)); });
  return result;
}

/// Writes what a run produced, and returns its line of the closing list.
std::string store(const Result& result, const Task& task, const Options& options) {
  const Destination& destination = task.destination;
  if (!result.complete) {
    save_result(result, destination.partial());
    return fmt::format("interrupted; wrote {}. To finish, run the same command with --resume",
                       destination.partial().string());
  }
  Destination exports = destination;
  if (task.done_before) exports.result.clear();
  deliver(result, exports, options);
  std::error_code ignored;
  fs::remove(destination.checkpoint(), ignored);
  fs::remove(destination.partial(), ignored);
  return fmt::format(
      "{} {}{}", task.done_before ? "finished before; kept" : "wrote", destination.result.string(),
      result.failed_checks() > 0
          ? fmt::format("; {} check{} FAILED", result.failed_checks(), result.failed_checks() == 1 ? "" : "s")
          : "");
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
  ranks.together([&] {
    scenarios = prepare_all(options);
    tasks = plan(scenarios, options);
  });

  if (!options.quiet && ranks.leads()) print_cautions(scenarios, options);
  catch_signals();
  int status = exit_done;
  int signal = 0;
  std::string outcomes;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    std::string outcome = "not started";
    try {
      if (signal == 0) {
        if (i > 0 && !options.json && !options.quiet) print("\n");
        const bool skip = !ranks.from_leader([&] { return tasks[i].done_before ? "done" : ""; }).empty();
        const Result result = skip ? tasks[i].done_before.value_or(Result()) : execute(tasks[i], options);
        outcome = ranks.from_leader([&] { return store(result, tasks[i], options); });
        if (status == exit_done) status = status_of(result, options);
      }
    } catch (const std::exception& error) {
      print_message(describe_failure(error));
      status = exit_failed;
      outcome = "FAILED";
    }
    outcomes += fmt::format("{}: {}\n", options.files[i], outcome);
    signal = shared_signal(ranks);
  }
  if (!options.quiet || status == exit_failed || signal != 0)
    print_message((options.json || options.quiet ? "" : "\n") + outcomes);
  return signal != 0 ? exit_signal + signal : status;
}

int check(const Options& options) {
  const std::vector<PreparedScenario> scenarios = prepare_all(options);
  print_cautions(scenarios, options);
  for (std::size_t i = 0; i < scenarios.size(); ++i)
    print(fmt::format("{}: a valid {} scenario\n", options.files[i], scenarios[i].study()));
  return exit_done;
}

int show(const Options& options) {
  const Result result = load_result(options.name);
  deliver(result, plan_destinations(options, {options.name}).front(), options);
  return status_of(result, options);
}

}  // namespace cramer::cli
