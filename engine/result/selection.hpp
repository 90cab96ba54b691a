#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "result/table.hpp"

namespace cramer {

/// Some rows of a table. A missing table has no rows and a missing column no values, so one piece of code
/// reads the results of every release, and those of a run that was cut short.
class Selection {
 public:
  /// All rows. The table may be null, and must outlive this.
  explicit Selection(const Table* table = nullptr);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// Of the first row: NaN, or empty text, if there is none.
  [[nodiscard]] double operator[](std::string_view column) const;
  [[nodiscard]] std::string text(std::string_view column) const;

  [[nodiscard]] Selection where(std::string_view column, std::string_view text) const;
  [[nodiscard]] Selection where(std::string_view column, double number) const;
  /// The first row with the least, or the greatest, number.
  [[nodiscard]] Selection least(std::string_view column) const { return extreme(column, -1); }
  [[nodiscard]] Selection greatest(std::string_view column) const { return extreme(column, 1); }
  [[nodiscard]] Selection last() const;

  /// Each row by itself.
  [[nodiscard]] std::vector<Selection> each() const;
  /// Rows that agree in these columns, in order of appearance.
  [[nodiscard]] std::vector<Selection> by(const std::vector<std::string_view>& columns) const;
  [[nodiscard]] bool varies(std::string_view column) const { return by({column}).size() > 1; }

 private:
  Selection(const Table* table, std::vector<std::size_t> rows) : table_(table), rows_(std::move(rows)) {}
  [[nodiscard]] const Column* find(std::string_view column) const;
  [[nodiscard]] Selection kept(const std::function<bool(std::size_t row)>& keep) const;
  [[nodiscard]] Selection extreme(std::string_view column, double sign) const;

  const Table* table_;
  std::vector<std::size_t> rows_;
};

}  // namespace cramer
