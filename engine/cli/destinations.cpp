#include "cli/destinations.hpp"

#include <fmt/core.h>

#include <map>

#include "cli/console.hpp"
#include "cramer/input_error.hpp"
#include "output/atomic_file.hpp"
#include "output/exports.hpp"
#include "output/report.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

bool names_folder(const std::string& path) {
  std::error_code ignored;
  return path.empty() || path.ends_with('/') || fs::is_directory(path, ignored);
}

void protect_inputs(const fs::path& output, const std::vector<fs::path>& inputs) {
  for (const fs::path& input : inputs) {
    std::error_code ignored;
    if (fs::equivalent(output, input, ignored)) {
      throw InputError(output.string(), "this output would replace one of the inputs.",
                       "Write it somewhere else.");
    }
  }
}

}  // namespace

std::vector<Destination> plan_destinations(const Options& options, const std::vector<fs::path>& inputs) {
  const bool several = options.files.size() > 1;
  const std::vector<std::string> sources = options.files.empty() ? std::vector{options.name} : options.files;
  // With several scenarios a path that is not there yet can only be meant as a folder, unless it says
  // otherwise.
  const auto place = [&](const fs::path& given, const std::string& name, const char* extension) {
    if (!names_folder(given) && (!several || given.extension() == extension)) return given;
    if (!given.empty()) require_folder(given);
    return given / (name + extension);
  };
  std::vector<Destination> destinations;
  std::map<fs::path, std::string> owners;
  for (const std::string& source : sources) {
    const std::string name = fs::path(source).stem().string();
    Destination& destination = destinations.emplace_back(Destination{{}, options.csv, inputs});
    std::vector<fs::path> files;
    if (!options.files.empty()) {
      destination.result = place(options.output, name, ".h5");
      files = {destination.result, destination.partial(), destination.checkpoint()};
    }
    if (!options.report.empty()) files.push_back(destination.report = place(options.report, name, ".html"));
    for (const fs::path& file : files) {
      if (const auto [owner, is_new] = owners.try_emplace(fs::absolute(file).lexically_normal(), source);
          !is_new) {
        throw InputError(file.string(),
                         fmt::format("both {} and {} would be written here.", owner->second, source),
                         "Give -o and --report a folder, and each scenario a name of its own.");
      }
      protect_inputs(file, inputs);
      require_writable(file);
    }
    if (options.csv.empty()) continue;
    if (several) destination.csv_folder /= name;
    require_folder(destination.csv_folder);
    require_writable(destination.csv_folder / "checks.csv");
  }
  return destinations;
}

void deliver(const Result& result, const Destination& destination, const Options& options) {
  if (!destination.result.empty()) save_result(result, destination.result);
  if (!destination.csv_folder.empty()) {
    for (const Table& table : result.tables)
      protect_inputs(destination.csv_folder / (table.name + ".csv"), destination.inputs);
    write_csv_files(result, destination.csv_folder);
  }
  if (!destination.report.empty()) write_file(destination.report, format_report(result));
  if (options.json) {
    print(to_json(result) + '\n');
  } else if (!options.quiet) {
    print(format_summary(result));
  }
  if ((options.json || options.quiet) && result.failed_checks() > 0) {
    print_message(
        fmt::format("Warning: {} of the checks failed; see the table checks.", result.failed_checks()));
  }
}

}  // namespace cramer::cli
