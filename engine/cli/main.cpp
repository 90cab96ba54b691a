#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <optional>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cluster/launch.hpp"
#include "cramer/input_error.hpp"
#include "studies/run.hpp"

namespace cramer::cli {
namespace {

void add_scenario_flags(CLI::App& command, Options& options) {
  command.add_option("--seed", options.seed, "Use this seed in place of the scenario's")->type_name("N");
  command.add_option("--set", options.overrides, "Override a key, as in simulation.paths=1e8")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_machine_flags(CLI::App& command, Options& options) {
  command.add_option("--threads", options.threads, "Threads to use (default: all)")
      ->type_name("N")
      ->check(CLI::Range(1, 4096).description(""));
  command.add_option("--simd", options.simd, "Instruction set, from those that `cramer info` lists")
      ->type_name("NAME");
}

void add_export_flags(CLI::App& command, Options& options) {
  command.add_flag("--json", options.json, "Print the tables as JSON, in place of the summary");
  command.add_option("--csv", options.csv, "Write each table as a CSV file in this folder")->type_name("DIR");
  command.add_option("--report", options.report, "Write a page with charts, which works offline")
      ->type_name("FILE.html");
  command.add_flag("--quiet", options.quiet, "Print no summary and no progress");
  command.add_flag("--strict", options.strict, "Exit with status 3 if a check failed");
}

int dispatch(int argc, char** argv, const Ranks& ranks) {
  CLI::App app("Monte Carlo for insurance risk, with honest error bars.", "cramer");
  app.set_version_flag("--version", "cramer " + std::string(version()));
  app.require_subcommand(0, 1);
  Options options;
  options.ranks = ranks;
  int status = exit_done;
  const auto add = [&](const char* name, const char* description,
                       int (*command)(const Options&)) -> CLI::App& {
    return *app.add_subcommand(name, description)->callback([&, command] {
      if (ranks.leads() || command == run) status = command(options);
    });
  };

  CLI::App& run_command = add("run", "Run scenarios, print a summary and write NAME.h5", run);
  run_command.add_option("FILE", options.files, "Scenario files")->required();
  run_command
      .add_option("-o,--output", options.output, "The result file; a folder if it is one or ends in /")
      ->type_name("PATH");
  add_scenario_flags(run_command, options);
  add_machine_flags(run_command, options);
  add_export_flags(run_command, options);
  run_command
      .add_option("--checkpoint-every", options.checkpoint_every,
                  "Save the run's state this often (default: 60)")
      ->type_name("SECONDS")
      ->check(CLI::NonNegativeNumber.description(""));
  run_command.add_flag("--resume", options.resume,
                       "Go on from the checkpoint, and skip scenarios that finished");

  CLI::App& check_command = add("check", "Validate scenarios without running them", check);
  check_command.add_option("FILE", options.files, "Scenario files")->required();
  add_scenario_flags(check_command, options);

  CLI::App& show_command = add("show", "Print or export a stored result", show);
  show_command.add_option("RESULT", options.name, "A result file")->required();
  add_export_flags(show_command, options);

  CLI::App& example_command =
      add("example", "List the built-in scenarios, or write one out with its data", example);
  example_command.add_option("NAME", options.name, "The scenario to write");
  example_command
      .add_option("-o,--output", options.output, "The folder to write to (default: the current one)")
      ->type_name("DIR");

  CLI::App& verify_command = add("verify", "Run the built-in scenarios against their references", verify);
  verify_command.add_option("NAME", options.files,
                            "Built-in scenarios or scenario files (default: all built-in ones)");
  add_scenario_flags(verify_command, options);
  add_machine_flags(verify_command, options);

  add_machine_flags(add("bench", "Measure this machine's speed by SIMD target and thread count", bench),
                    options);

  add("info", "Print the version, SIMD targets, threads and libraries",
      [](const Options&) { return info(); });

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return (ranks.leads() ? app.exit(error) : error.get_exit_code()) == 0 ? exit_done : exit_bad_input;
  }
  if (!app.get_subcommands().empty()) return status;
  print_message(app.help());
  return exit_bad_input;
}

}  // namespace
}  // namespace cramer::cli

int main(int argc, char** argv) {
  using namespace cramer::cli;
  // A file that grows past its limit should give an error message, not end the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // It outlives the messages, because a launcher may end all ranks as soon as one has left.
  std::optional<cramer::Launch> launch;
  try {
    const cramer::Ranks& ranks = launch.emplace().ranks();
    if (!ranks.leads()) fall_silent();
    return dispatch(argc, argv, ranks);
  } catch (const cramer::InputError& error) {
    print_message(error.what());
    return exit_bad_input;
  } catch (const std::exception& error) {
    print_message(describe_failure(error));
    return exit_failed;
  }
}
