#pragma once

#include <string>
#include <vector>

namespace cramer {

/// A column, and the values that it may have, as `Column::text` writes them.
struct RowFilter {
  std::string column;
  std::vector<std::string> values;

  bool operator==(const RowFilter&) const = default;
};

/// These columns of that table against one another, for the report.
struct Chart {
  std::string title;
  std::string table;
  std::string x;
  std::vector<std::string> lines{};   ///< Columns drawn as lines,
  std::vector<std::string> points{};  ///< as points,
  std::vector<std::string> band{};    ///< and pairs that bound an interval.
  std::vector<std::string> series{};  ///< Rows that differ in these columns get curves of their own,
  std::vector<std::string> panels{};  ///< and in these, charts of their own.
  std::string x_label{};
  std::string y_label{};
  bool log_x = false;
  bool log_y = false;
  /// In place of all curves: a bar for each of these, over each name in `x`.
  std::vector<std::string> bars{};
  bool stacked = false;
  /// Words for the lines, points and bars, in that order. By default their columns' names.
  std::vector<std::string> legend{};
  std::vector<RowFilter> only{};

  bool operator==(const Chart&) const = default;
};

}  // namespace cramer
