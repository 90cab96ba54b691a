#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "result/table.hpp"

namespace cramer {

struct DataFileRecord {
  std::string name;
  std::string sha256;
};

/// What was asked.
struct InputRecord {
  std::string scenario;
  std::vector<std::string> overrides;
  std::vector<DataFileRecord> data_files;
};

/// How it was run. Nothing in the tables depends on this.
struct RunRecord {
  std::string version;
  std::string simd;
  std::int64_t threads = 1;
  std::int64_t ranks = 1;
  double seconds = 0;
};

/// Part of the summary: these columns of that table, or all of them if none is named.
struct View {
  std::string caption;
  std::string table;
  std::vector<std::string> columns;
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
  std::vector<View> views;

  /// The table of that name, added at the end if it is new. References stay valid.
  Table& table(std::string_view name);

  /// Null if there is none.
  [[nodiscard]] const Table* find(std::string_view name) const;

  /// The number of rows of `checks` that did not pass.
  [[nodiscard]] std::size_t failed_checks() const;
};

}  // namespace cramer
