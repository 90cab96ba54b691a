#pragma once

#include <filesystem>
#include <vector>

#include "cli/commands.hpp"
#include "result/result.hpp"

namespace cramer::cli {

/// Where one result goes. An empty path is not written.
struct Destination {
  std::filesystem::path result;
  std::filesystem::path csv_folder;
  std::vector<std::filesystem::path> inputs;  ///< Files that no output may replace.
  std::filesystem::path report{};

  [[nodiscard]] std::filesystem::path checkpoint() const {
    return std::filesystem::path(result).replace_extension(".checkpoint");
  }
  [[nodiscard]] std::filesystem::path partial() const {
    return std::filesystem::path(result).replace_extension(".partial.h5");
  }
};

/// One for each of `options.files`, or for the stored result `options.name` if there are none. Makes the
/// folders, and throws an `InputError` for a place that cannot be written or that two outputs would share.
std::vector<Destination> plan_destinations(const Options& options,
                                           const std::vector<std::filesystem::path>& inputs);

/// Writes the files, then prints the summary or JSON.
void deliver(const Result& result, const Destination& destination, const Options& options);

}  // namespace cramer::cli
