#include "cli/destinations.hpp"

#include <fmt/core.h>

#include <map>

#include "cli/console.hpp"
#include "output/atomic_file.hpp"
#include "output/exports.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "result/errors.hpp"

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
  // With several scenarios a path that is not there yet can only be meant as a folder, unless it says
  // otherwise.
  const bool folder =
      names_folder(options.output) || (several && fs::path(options.output).extension() != ".h5");
  std::vector<Destination> destinations(std::max<std::size_t>(options.files.size(), 1),
                                        {{}, options.csv, inputs});
  std::map<fs::path, std::string> owners;
  for (std::size_t i = 0; i < options.files.size(); ++i) {
    const std::string name = fs::path(options.files[i]).stem().string();
    Destination& destination = destinations[i];
    destination.result = folder ? fs::path(options.output) / (name + ".h5") : fs::path(options.output);
    if (several && !options.csv.empty()) destination.csv_folder /= name;
    if (const auto [owner, is_new] = owners.try_emplace(destination.result, options.files[i]); !is_new) {
      throw InputError(destination.result.string(),
                       fmt::format("both {} and {} would be written here.", owner->second, options.files[i]),
                       folder ? "Rename one of them, or run them apart." : "Give -o a folder.");
    }
  }
  if (folder && !options.output.empty()) require_folder(options.output);
  for (const Destination& destination : destinations) {
    if (!destination.result.empty()) {
      protect_inputs(destination.result, inputs);
      require_writable(destination.result);
    }
    if (!destination.csv_folder.empty()) {
      require_folder(destination.csv_folder);
      require_writable(destination.csv_folder / "checks.csv");
    }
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
