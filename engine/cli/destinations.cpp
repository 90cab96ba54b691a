#include "cli/destinations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "cli/checkpoint.hpp"
#include "cli/console.hpp"
#include "cramer/input_error.hpp"
#include "output/atomic_file.hpp"
#include "output/exports.hpp"
#include "output/report.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "output/workbook_file.hpp"
#include "studies/headings.hpp"

namespace cramer::cli {
namespace {

namespace fs = std::filesystem;

fs::path csv_path(const Destination& destination, std::string_view table) {
  return destination.csv_folder / fmt::format("{}.csv", table);
}

/// An export of this table from any run of the study or, for a table of a later release, one with the same
/// columns.
OutputKind csv_kind(std::string_view study, std::string_view table, const Table* own = nullptr) {
  std::vector<std::string> openings;
  for (const TableHeading& heading : table_headings(study)) {
    if (heading.table == table) openings.emplace_back(heading.opening);
  }
  if (own != nullptr) openings.push_back(to_csv(own->filtered([](std::size_t) { return false; })));
  return {
      fmt::format("an export of the table {} of a {} study", table, study), [openings](const fs::path& path) {
        const std::string start = opening_of(path, 4096);
        return std::ranges::any_of(openings, [&](const std::string& opening) {
          return !opening.empty() && (start.starts_with(opening) || start.starts_with("variant," + opening));
        });
      }};
}

/// Collects all outputs, so that one refusal leaves every folder as it was.
class OutputPlan {
 public:
  OutputPlan(std::vector<fs::path> inputs, bool several) : inputs_(std::move(inputs)), several_(several) {}

  /// With several scenarios a path that is not there yet can only be meant as a folder, unless it says
  /// otherwise.
  fs::path place(const std::string& given, const std::string& source, const char* extension) {
    std::error_code ignored;
    const bool folder = given.empty() || given.ends_with('/') || fs::is_directory(given, ignored) ||
                        (several_ && fs::path(given).extension() != extension && !fs::exists(given, ignored));
    if (!folder) return given;
    if (!given.empty()) folders_.emplace_back(given);
    return fs::path(given) / (fs::path(source).stem().string() + extension);
  }

  void add(const fs::path& file, const OutputKind& kind, const std::string& source) {
    std::error_code ignored;
    const auto [owner, is_new] =
        owners_.try_emplace(fs::weakly_canonical(fs::absolute(link_target(file)), ignored), source);
    if (!is_new && !ignored) {
      throw InputError(file.string(),
                       owner->second == source
                           ? "two outputs would be written here."
                           : fmt::format("both {} and {} would be written here.", owner->second, source),
                       "Give each output a place of its own: a folder for -o and --report, and each scenario "
                       "its own name.");
    }
    require_replaceable(file, kind, inputs_);
    files_.push_back(file);
  }

  /// The report, the workbook and the folder of tables.
  Destination exports(const Options& options, const std::string& source) {
    Destination destination{.csv_folder = options.csv, .inputs = inputs_};
    if (!options.report.empty())
      add(destination.report = place(options.report, source, ".html"), report_kind(), source);
    if (!options.xlsx.empty())
      add(destination.workbook = place(options.xlsx, source, ".xlsx"), workbook_kind(), source);
    if (!options.csv.empty() && several_) destination.csv_folder /= fs::path(source).stem();
    if (!options.csv.empty()) folders_.push_back(destination.csv_folder);
    return destination;
  }

  void settle() const {
    for (const fs::path& folder : folders_) require_folder(folder);
    for (const fs::path& file : files_) require_writable(file);
  }

 private:
  std::vector<fs::path> inputs_;
  bool several_;
  std::vector<fs::path> folders_;
  std::vector<fs::path> files_;
  std::map<fs::path, std::string> owners_;
};

}  // namespace

std::vector<Destination> plan_run(const Options& options, const std::vector<std::string>& studies,
                                  const std::vector<fs::path>& inputs) {
  OutputPlan plan(inputs, options.files.size() > 1);
  std::vector<Destination> destinations;
  for (const std::string& source : options.files) {
    const std::string& study = studies[destinations.size()];
    Destination& destination = destinations.emplace_back(plan.exports(options, source));
    destination.result = plan.place(options.output, source, ".h5");
    plan.add(destination.result, result_kind(), source);
    plan.add(destination.partial(), result_kind(), source);
    plan.add(destination.checkpoint(), checkpoint_kind(), source);
    std::string_view previous;
    for (const TableHeading& heading :
         options.csv.empty() ? std::vector<TableHeading>() : table_headings(study)) {
      if (std::exchange(previous, heading.table) != heading.table)
        plan.add(csv_path(destination, heading.table), csv_kind(study, heading.table), source);
    }
  }
  plan.settle();
  return destinations;
}

Destination plan_exports(const Options& options, const Result& stored) {
  OutputPlan plan({options.name}, false);
  Destination destination = plan.exports(options, options.name);
  for (const Table& table : stored.tables) {
    if (!options.csv.empty())
      plan.add(csv_path(destination, table.name), csv_kind(stored.study, table.name, &table), options.name);
  }
  plan.settle();
  return destination;
}

bool write_exports(const Result& result, const Destination& destination) {
  bool whole = true;
  // A file may have appeared while the run lasted.
  const auto write = [&](const fs::path& path, const OutputKind& kind,
                         const std::function<void(const fs::path&)>& save) {
    const bool written = try_writing([&] {
      require_replaceable(path, kind, destination.inputs);
      save(path);
    });
    whole = whole && written;
  };
  for (const Table& table : result.tables) {
    if (!destination.csv_folder.empty())
      write(csv_path(destination, table.name), csv_kind(result.study, table.name, &table),
            [&](const fs::path& path) { write_file(path, to_csv(table)); });
  }
  if (!destination.report.empty())
    write(destination.report, report_kind(),
          [&](const fs::path& path) { write_file(path, format_report(result)); });
  if (!destination.workbook.empty())
    write(destination.workbook, workbook_kind(), [&](const fs::path& path) { save_workbook(result, path); });
  return whole;
}

void print_result(const Result& result, const Options& options, bool unsaved) {
  if (options.json) {
    print(to_json(result) + '\n');
  } else if (!options.quiet || unsaved) {
    print(options.full || unsaved ? format_full_summary(result) : format_summary(result));
  }
  if ((options.json || options.quiet) && result.failed_checks() > 0)
    print_message(
        fmt::format("Warning: {} of the checks failed; see the table checks.", result.failed_checks()));
}

}  // namespace cramer::cli
