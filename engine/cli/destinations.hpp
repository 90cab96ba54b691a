#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "result/result.hpp"

namespace cramer::cli {

/// Where one result goes. An empty path is not written.
struct Destination {
  std::filesystem::path result{};
  std::filesystem::path csv_folder{};
  std::filesystem::path report{};
  std::filesystem::path workbook{};
  std::vector<std::filesystem::path> inputs{};  ///< Files that no output may replace.

  [[nodiscard]] std::filesystem::path checkpoint() const {
    return std::filesystem::path(result).replace_extension(".checkpoint");
  }
  [[nodiscard]] std::filesystem::path partial() const {
    return std::filesystem::path(result).replace_extension(".partial.h5");
  }
};

// Both make the folders. They throw an `InputError` for a place that cannot be written, that two outputs
// would share, or that holds a file which the output may not replace.

/// One for each of `options.files`, whose studies these are.
std::vector<Destination> plan_run(const Options& options, const std::vector<std::string>& studies,
                                  const std::vector<std::filesystem::path>& inputs);
/// For the stored result `options.name`.
Destination plan_exports(const Options& options, const Result& stored);

/// Writes the tables, the report and the workbook, as far as that goes. Returns false, having said why, if
/// one failed.
bool write_exports(const Result& result, const Destination& destination);

/// Prints the summary or JSON. With `unsaved` it does so even if it is to be quiet, and in full, for the
/// figures are nowhere else.
void print_result(const Result& result, const Options& options, bool unsaved);

}  // namespace cramer::cli
