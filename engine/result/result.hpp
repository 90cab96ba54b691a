#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "result/brief.hpp"
#include "result/input_record.hpp"
#include "result/table.hpp"

namespace cramer {

/// How it was run. Nothing in the tables depends on this.
struct RunRecord {
  std::string version;
  std::string simd;
  std::int64_t threads = 1;
  std::int64_t ranks = 1;
  double seconds = 0;
};

/// Part of the full summary: these columns of that table, or all of them if none is named.
struct Excerpt {
  std::string caption;
  std::string table;
  std::vector<std::string> columns;
  std::vector<std::string> where;  ///< Empty, or a column and the text that it must have in the rows shown.
};

/// The losses of each simulated year, too many to hold: they are produced a stretch at a time.
struct YearStream {
  std::vector<std::string> columns;
  std::uint64_t years = 0;

  /// Fills the rows from `first` on, one after the other, and advances the monitor's stage by their number.
  std::function<void(std::uint64_t first, std::span<double> values)> read;
};

/// Everything a study found. The writers know this type and no study.
struct Result {
  std::string study;
  std::string title;
  std::int64_t seed = 1;
  bool complete = true;
  InputRecord input;
  RunRecord run;
  std::deque<Table> tables;
  Brief brief;
  std::vector<Excerpt> excerpts;
  std::vector<Chart> charts;
  YearStream years;

  /// A table's name becomes that of a file on export.
  static bool is_table_name(std::string_view name);

  /// The table of that name, added at the end if it is new. References stay valid.
  Table& table(std::string_view name);

  /// Null if there is none.
  [[nodiscard]] const Table* find(std::string_view name) const;

  /// The rows of an excerpt, with all their columns. Empty if its table is missing.
  [[nodiscard]] Table rows_of(const Excerpt& excerpt) const;

  /// The rows of `checks` that did not pass, and their number.
  [[nodiscard]] Table failures() const;
  [[nodiscard]] std::size_t failed_checks() const { return failures().rows(); }
};

}  // namespace cramer
