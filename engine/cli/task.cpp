#include "cli/task.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/console.hpp"
#include "cli/setup.hpp"
#include "cramer/input_error.hpp"
#include "input/text/text.hpp"
#include "output/result_file.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view to_finish = "run the same command with --resume";

std::optional<Result> finished_before(const Task& task, const kernels::Simd& simd) {
  try {
    Result stored = load_result(task.destination.result);
    const bool same = RunIdentity(stored.input, stored.run.version, simd).digest() == task.identity.digest();
    return stored.complete && same ? std::optional(std::move(stored)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Writes what a run produced, and loses as little as it can of what it cannot write.
class Keeper {
 public:
  Keeper(const Task& task, const Options& options)
      : task_(task), destination_(task.destination), options_(options) {}

  /// The run is still good without its checkpoint, and there may be room again by the time it ends.
  bool save_checkpoint(const Journal& journal) {
    return checkpointed_ =
               try_writing([&] { task_.identity.save(destination_.checkpoint(), journal.bytes()); });
  }

  TaskOutcome keep(Result result, const Journal& journal) {
    if (result.complete) {
      try {
        if (save(result, destination_.result)) return finish(result, "wrote");
        checkpointed_ = false;
        write_exports(result, destination_);
        return rescue(result, journal);
      } catch (const Interrupted&) {
        save_checkpoint(journal);
        result.complete = false;
        result.years = {};
        result.table("notes").add(
            {{"kind", "warning"},
             {"subject", "complete"},
             {"note", "The run was interrupted while it saved the years, so they are missing."}});
      }
    }
    if (!save(result, destination_.partial()) || !checkpointed_) return rescue(result, journal);
    return {fmt::format("interrupted; wrote {}. To finish, {}", destination_.partial().string(), to_finish)};
  }

  /// For a result that is safely stored.
  [[nodiscard]] TaskOutcome finish(const Result& result, std::string_view verb) const {
    for (const auto& [path, kind] : {std::pair(destination_.checkpoint(), checkpoint_kind()),
                                     std::pair(destination_.partial(), result_kind())}) {
      std::error_code ignored;
      if (fs::is_empty(path, ignored) || kind.recognises(path)) fs::remove(path, ignored);
    }
    begin_stage("exporting");
    const bool exported = write_exports(result, destination_);
    print_result(result, options_, !exported);
    std::string line = fmt::format("{} {}", verb, destination_.result.string());
    if (const std::size_t failed = result.failed_checks(); failed > 0)
      line += fmt::format("; {} FAILED", count_of(failed, "check"));
    if (exported) return {line, status_of(result, options_)};
    return {line + ", but an export FAILED; `cramer show` makes it from that file", exit_failed};
  }

 private:
  [[nodiscard]] bool save(const Result& result, const fs::path& path) const {
    begin_stage("saving");
    return try_writing([&] {
      require_replaceable(path, result_kind(), destination_.inputs);
      save_result(result, path);
    });
  }

  /// The figures go to standard output, and the checkpoint beside the result or else to the temporary folder.
  TaskOutcome rescue(const Result& result, const Journal& journal) {
    std::string line = "FAILED to write; the figures are on standard output";
    std::error_code no_folder;
    const fs::path spare = fs::temp_directory_path(no_folder) /
                           fmt::format("cramer-{}-{:.12}.checkpoint", getuid(), task_.identity.digest());
    if (checkpointed_ || save_checkpoint(journal)) {
      line += fmt::format(". Once it can write, {}", to_finish);
    } else if (!no_folder && !fs::is_symlink(spare, no_folder) &&
               try_writing([&] { task_.identity.save(spare, journal.bytes()); })) {
      line += fmt::format(". Once it can write, move {} to {} and {}", spare.string(),
                          destination_.checkpoint().string(), to_finish);
    }
    try_writing([&] { print_result(result, options_, true); });
    return {line, exit_failed};
  }

  const Task& task_;
  const Destination& destination_;
  const Options& options_;
  bool checkpointed_ = false;  ///< The last attempt went well.
};

}  // namespace

int status_of(const Result& result, const Options& options) {
  return options.strict && result.failed_checks() > 0 ? exit_check_failed : exit_done;
}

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

TaskOutcome perform(const Task& task, const Options& options, Monitor& monitor) {
  const Ranks& ranks = options.ranks;
  const MonitorScope scope(&monitor);
  const ProgressBar bar(monitor, task.destination.result.stem().string(), !options.quiet && ranks.leads());
  Keeper keeper(task, options);
  Scheduler scheduler(chosen_simd(options),
                      {.ranks = ranks,
                       .journal = Journal(ranks.from_leader([&] { return task.journal; })),
                       .save = [&](const Journal& journal) { keeper.save_checkpoint(journal); },
                       .save_every = options.checkpoint_every,
                       .monitor = &monitor});
  Result result;
  if (ranks.from_leader([&] { return task.done_before ? "done" : ""; }).empty())
    ranks.together([&] { result = task.scenario.run(scheduler, chosen_threads(options)); });

  // The others wait here, because a launcher may end all ranks as soon as one has left.
  TaskOutcome outcome;
  outcome.status = std::stoi(ranks.from_leader([&] {
    outcome = task.done_before ? keeper.finish(*task.done_before, "finished before; kept")
                               : keeper.keep(std::move(result), scheduler.journal());
    return std::to_string(outcome.status);
  }));
  return outcome;
}

}  // namespace cramer::cli
