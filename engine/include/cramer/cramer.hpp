#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cramer/input_error.hpp"

// The public interface. Bad input throws `InputError`, and any other failure a `std::exception`. Any number
// of threads may call at once, and no setting of the process, of HDF5 or of oneTBB is changed.
namespace cramer {

struct Result;

struct RunOptions {
  int threads = 0;                       ///< 0 for all that the process may use, which is also the most.
  std::vector<std::string> overrides{};  ///< As for --set: "simulation.paths=1e8", "seed=2".
};

/// The tables of one run. Copies share them, and they never change.
class __attribute__((visibility("default"))) Results {
 public:
  static Results run_file(const std::filesystem::path& scenario, const RunOptions& options = {});

  /// Data files are looked for from `folder`.
  static Results run_string(std::string_view scenario, const RunOptions& options = {},
                            const std::filesystem::path& folder = {});

  static Results load(const std::filesystem::path& path);
  /// It replaces only an empty file or an earlier result.
  void save(const std::filesystem::path& path) const;

  [[nodiscard]] std::string study() const;

  /// False for the result of an interrupted run.
  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::size_t failed_checks() const;

  /// The text that `cramer run` prints.
  [[nodiscard]] std::string summary() const;

  [[nodiscard]] std::vector<std::string> tables() const;

  // An unknown name, or numbers from a column of text, is an `InputError`.
  [[nodiscard]] std::vector<std::string> columns(std::string_view table) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view table, std::string_view column) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view table, std::string_view column) const;

 private:
  explicit Results(Result result);

  std::shared_ptr<const Result> result_;
};

}  // namespace cramer
