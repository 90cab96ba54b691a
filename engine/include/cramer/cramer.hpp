#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "cramer/frame.hpp"
#include "cramer/input_error.hpp"

// The public interface. Bad input throws `InputError`, and any other failure a `std::exception`. Any number
// of threads may call at once, and no setting of the process, of HDF5 or of oneTBB is changed.
namespace cramer {

struct Result;

struct RunOptions {
  int threads = 0;                       ///< 0 for all that the process may use, which is also the most.
  std::vector<std::string> overrides{};  ///< As for --set: "simulation.paths=1e8", "seed=2".
};

struct RunProgress {
  std::string stage;
  double share;    ///< Of the stage; NaN if its length is unknown.
  double seconds;  ///< Since the stage began.
};

/// How long work is watched and stopped.
struct Watch {
  /// Called on the calling thread, ten times a second. If it throws, the work stops and the exception passes
  /// on.
  std::function<void(const RunProgress&)> progress{};

  /// A stopped run returns what it has, marked as not complete. Other work throws `Stopped`.
  std::stop_token stop{};
};

/// What a run may be given besides its options.
struct RunContext {
  Frames frames{};
  Watch watch{};
  bool places_by_key = false;  ///< Messages name a key, and not a line: for a scenario that a program wrote.
  std::vector<std::string> sweeps{};  ///< As for --sweep: "layer.first.attachment=5,10,20".
};

/// A stop came before there was anything to return.
class __attribute__((visibility("default"))) Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("The work was stopped.") {}
};

enum class ColumnKind : std::uint8_t { real, whole, text };

/// The tables of one run. Copies share them, and they never change.
class __attribute__((visibility("default"))) Results {
 public:
  static Results run_file(const std::filesystem::path& scenario, const RunOptions& options = {});

  /// Data files are looked for from `folder`.
  static Results run_string(std::string_view scenario, const RunOptions& options = {},
                            const std::filesystem::path& folder = {});

  // The same, with frames in memory, progress and a stop.
  static Results run_file(const std::filesystem::path& scenario, const RunOptions& options,
                          const RunContext& context);
  static Results run_string(std::string_view scenario, const RunOptions& options,
                            const std::filesystem::path& folder, const RunContext& context);

  static Results load(const std::filesystem::path& path);
  /// It replaces only an empty file or an earlier result.
  void save(const std::filesystem::path& path) const;
  void save(const std::filesystem::path& path, const Watch& watch) const;

  /// A page with charts, and a workbook with a sheet for each table. Each replaces only one of its own kind.
  void save_report(const std::filesystem::path& path) const;
  void save_workbook(const std::filesystem::path& path) const;
  [[nodiscard]] std::string report() const;

  [[nodiscard]] std::string study() const;

  /// False for the result of an interrupted run.
  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::size_t failed_checks() const;

  /// The text that `cramer run` prints, without and with --full.
  [[nodiscard]] std::string summary() const;
  [[nodiscard]] std::string full_summary() const;

  [[nodiscard]] std::vector<std::string> tables() const;

  // An unknown name, or numbers from a column of text, is an `InputError`.
  [[nodiscard]] std::vector<std::string> columns(std::string_view table) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view table, std::string_view column) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view table, std::string_view column) const;

  [[nodiscard]] ColumnKind kind(std::string_view table, std::string_view column) const;

  /// With `risk.save_years`: the views, and their losses year after year. Otherwise both are empty. The years
  /// of a run are simulated again at each call, so they take no memory until then.
  [[nodiscard]] std::vector<std::string> year_columns() const;
  [[nodiscard]] std::vector<double> years(const Watch& watch = {}) const;

 private:
  explicit Results(Result result);

  std::shared_ptr<const Result> result_;
};

}  // namespace cramer
