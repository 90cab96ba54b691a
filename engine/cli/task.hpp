#pragma once

#include <optional>
#include <string>

#include "cli/checkpoint.hpp"
#include "cli/destinations.hpp"
#include "studies/run.hpp"

namespace cramer::cli {

/// One scenario of a batch. Only the first rank has a destination.
struct Task {
  const PreparedScenario& scenario;
  RunIdentity identity;
  Destination destination{};
  std::string journal{};
  std::optional<Result> done_before{};
};

struct TaskOutcome {
  std::string line;  ///< Of the closing list.
  int status = exit_done;
};

/// Finds out where the scenario stands, before anything runs.
void look_back(Task& task, const Options& options);

/// Runs the scenario on all ranks, unless it finished before. The first writes and prints the result.
TaskOutcome perform(const Task& task, const Options& options, Monitor& monitor);

int status_of(const Result& result, const Options& options);

}  // namespace cramer::cli
