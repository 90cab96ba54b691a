#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdlib>
#include <optional>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/setup.hpp"
#include "cli/signals.hpp"
#include "cluster/launch.hpp"
#include "cramer/input_error.hpp"
#include "execution/parallel.hpp"
#include "input/text/text.hpp"
#include "studies/run.hpp"

namespace cramer::cli {
namespace {

/// CLI11 would read 010 as octal.
std::string without_leading_zeros(std::string text) {
  const std::size_t sign = std::min(text.find_first_not_of(" +"), text.size());
  while (text.size() > sign + 1 && text[sign] == '0' && is_digit(text[sign + 1])) text.erase(sign, 1);
  return text;
}

/// A test that NaN fails.
std::string check_seconds(const std::string& text) {
  char* end = nullptr;
  return std::strtod(text.c_str(), &end) >= 0 && !text.empty() && *end == 0
             ? ""
             : "give a number of seconds, 0 or more, not " + text;
}

void add_scenario_flags(CLI::App& command, Options& options) {
  command.add_option("--seed", options.seed, "Use this seed in place of the scenario's")
      ->type_name("N")
      ->transform(without_leading_zeros);
  command.add_option("--set", options.overrides, "Override a key, as in simulation.paths=1e8")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_sweep_flag(CLI::App& command, Options& options) {
  command
      .add_option("--sweep", options.sweeps, "Compare values of a key, as in layer.first.attachment=5,10,20")
      ->type_name("KEY=A,B,...")
      ->allow_extra_args(false);
}

void add_machine_flags(CLI::App& command, Options& options) {
  command.add_option("--threads", options.threads, "Threads to use (default: all)")
      ->type_name("N")
      ->transform(without_leading_zeros)
      ->check(CLI::Range(1, 4096).description(""));
  command.add_option("--simd", options.simd, "Instruction set, from those that `cramer info` lists")
      ->type_name("NAME");
}

void add_export_flags(CLI::App& command, Options& options) {
  command.add_flag("--full", options.full, "Print every figure and note, in place of the summary");
  command.add_flag("--json", options.json, "Print the tables as JSON, in place of the summary");
  command.add_option("--csv", options.csv, "Write each table as a CSV file in this folder")->type_name("DIR");
  command.add_option("--report", options.report, "Write a page with charts, which works offline")
      ->type_name("FILE.html");
  command.add_option("--xlsx", options.xlsx, "Write a workbook with a sheet for each table")
      ->type_name("FILE.xlsx");
  command.add_flag("--quiet", options.quiet, "Print no summary and no progress");
  command.add_flag("--strict", options.strict, "Exit with status 3 if a check failed");
}

int dispatch(int argc, char** argv, std::optional<Launch>& launch) {
  CLI::App app("Monte Carlo for insurance risk, with honest error bars.", "cramer");
  app.set_version_flag("--version", "cramer " + std::string(version()));
  app.require_subcommand(0, 1);
  Options options;
  int status = exit_done;
  // Only `run` starts MPI, which a rank can do but once. Under mpirun the first rank does any other command,
  // except that all of them check their input.
  const auto add = [&](const char* name, const char* description,
                       int (*command)(const Options&)) -> CLI::App& {
    return *app.add_subcommand(name, description)->callback([&, command] {
      if (command == run && !options.alone) options.ranks = launch.emplace().ranks();
      const bool follows = command == run ? !options.ranks.leads() : follows_another_rank();
      if (follows) fall_silent();
      const ThreadAllowance allowance(chosen_threads(options));
      if (!follows || command == run || command == check) status = command(options);
    });
  };

  CLI::App& run_command = add("run", "Run scenarios, print a summary and write NAME.h5", run);
  run_command.add_option("FILE", options.files, "Scenario files")->required();
  run_command
      .add_option("-o,--output", options.output, "The result file; a folder if it is one or ends in /")
      ->type_name("PATH");
  add_scenario_flags(run_command, options);
  add_sweep_flag(run_command, options);
  add_machine_flags(run_command, options);
  add_export_flags(run_command, options);
  run_command
      .add_option("--checkpoint-every", options.checkpoint_every,
                  "Save the run's state this often (default: 60)")
      ->type_name("SECONDS")
      ->check(check_seconds);
  run_command.add_flag("--resume", options.resume,
                       "Go on from the checkpoint, and skip scenarios that finished");

  run_command.add_flag("--alone", options.alone,
                       "Under srun or mpirun, join no other task: each has its own scenarios");

  CLI::App& check_command = add("check", "Validate scenarios without running them", check);
  check_command.add_option("FILE", options.files, "Scenario files")->required();
  add_scenario_flags(check_command, options);
  add_sweep_flag(check_command, options);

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
    if (follows_another_rank()) fall_silent();
    std::ostringstream text;
    const bool asked = app.exit(error, text, text) == 0;
    asked ? print(text.str()) : print_message(text.str());
    return asked ? exit_done : exit_bad_input;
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
    tidy_on_signals();
    return dispatch(argc, argv, launch);
  } catch (const cramer::InputError& error) {
    print_message(error.what());
    return exit_bad_input;
  } catch (const std::exception& error) {
    print_message(describe_failure(error));
    return exit_failed;
  }
}
