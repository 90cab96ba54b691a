// cramer example and verify.
#include "studies/examples.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/setup.hpp"
#include "cramer/input_error.hpp"
#include "input/text/text.hpp"
#include "output/atomic_file.hpp"
#include "output/table_text.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

bool is_example(std::string_view name) { return std::ranges::count(example_names(), name) > 0; }

std::string file_of(std::string_view name) { return fmt::format("{}.toml", name); }

void list_examples() {
  Table table;
  for (const std::string_view name : example_names()) {
    Scenario scenario = Scenario::load(file_of(name), {}, read_example_file);
    const Section root(scenario);
    table.add({{"name", name}, {"study", root.text("study")}, {"title", root.text("title", "")}});
  }
  print(format_table(table, {}, table.rows()));
}

/// The stated references, and any other check that failed.
Table reportable_checks(const Table& checks) {
  constexpr std::string_view prefix = "reference: ";
  Table shown;
  for (std::size_t row = 0; row < checks.rows(); ++row) {
    const std::string name = checks.at("name").text(row);
    const bool passed = checks.at("passed").number(row) != 0;
    if (passed && !name.starts_with(prefix)) continue;
    Row fields{{"result", passed ? "ok" : "FAILED"}};
    for (const char* column : {"estimate", "reference", "z"})
      fields.emplace_back(column, checks.at(column).number(row));
    fields.emplace_back("figure", name.substr(name.starts_with(prefix) ? prefix.size() : 0));
    shown.add(fields);
  }
  return shown;
}

}  // namespace

int example(const Options& options) {
  if (options.name.empty()) {
    list_examples();
    return exit_done;
  }
  const std::string name = fs::path(options.name).stem().string();
  if (!is_example(name))
    throw InputError(options.name, "there is no built-in scenario of this name.",
                     suggest(name, example_names()));
  std::vector<fs::path> files = prepare(file_of(name), options, read_example_file).files();
  if (files.size() > 1) files.emplace_back("data/CREDITS.md");

  const fs::path folder = options.output;
  for (const fs::path& file : files) {
    const std::string bytes = read_example_file(file, 0);
    std::error_code missing;
    const std::uintmax_t size = fs::file_size(folder / file, missing);
    if (!missing && (size != bytes.size() || read_disk_file(folder / file, bytes.size()) != bytes)) {
      throw InputError((folder / file).string(), "a different file of this name is there already.",
                       "Move it, or choose another folder with -o.");
    }
  }
  for (const fs::path& file : files) {
    if ((folder / file).has_parent_path()) require_folder((folder / file).parent_path());
    require_writable(folder / file);
    write_file(folder / file, read_example_file(file, 0));
    print(fmt::format("wrote {}\n", (folder / file).string()));
  }
  return exit_done;
}

int verify(const Options& options) {
  std::vector<std::string> names = options.files;
  if (names.empty())
    std::ranges::transform(example_names(), std::back_inserter(names),
                           [](std::string_view name) { return std::string(name); });
  std::vector<PreparedScenario> scenarios;
  scenarios.reserve(names.size());
  for (const std::string& name : names)
    scenarios.push_back(is_example(name) ? prepare(file_of(name), options, read_example_file)
                                         : prepare(name, options));

  std::size_t total = 0;
  std::size_t failed = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    Scheduler scheduler(chosen_simd(options));
    const Result result = scenarios[i].run(scheduler, chosen_threads(options));
    const Table& checks = *result.find("checks");
    const Table shown = reportable_checks(checks);
    print(fmt::format("{}: {} of {} checks passed\n{}\n", names[i], checks.rows() - result.failed_checks(),
                      checks.rows(), shown.rows() > 0 ? format_table(shown, {}, shown.rows()) : ""));
    total += checks.rows();
    failed += result.failed_checks();
  }
  print(fmt::format("{} passed, {} failed\n", total - failed, failed));
  return failed == 0 ? exit_done : exit_check_failed;
}

}  // namespace cramer::cli
