#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace cramer {

/// One named value of a row: a real number, a whole number, or text.
struct Field {
  std::string name;
  std::variant<double, std::int64_t, std::string> value;

  Field(std::string_view column, double real) : name(column), value(real) {}
  Field(std::string_view column, std::integral auto whole)
      : name(column), value(static_cast<std::int64_t>(whole)) {}
  Field(std::string_view column, std::string_view text) : name(column), value(std::string(text)) {}
};

using Row = std::vector<Field>;

/// The fields of both, in order.
Row operator+(Row left, const Row& right);

struct Column {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::int64_t>, std::vector<std::string>> values;

  [[nodiscard]] std::size_t size() const;

  /// NaN for text.
  [[nodiscard]] double number(std::size_t row) const;

  /// Real numbers in the shortest form that reads back exactly.
  [[nodiscard]] std::string text(std::size_t row) const;

  [[nodiscard]] bool is_text() const { return std::holds_alternative<std::vector<std::string>>(values); }
};

/// Columns of one length.
struct Table {
  std::string name;
  std::vector<Column> columns;

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }

  /// Null if there is no such column.
  [[nodiscard]] const Column* find(std::string_view column) const;

  /// Throws if there is none.
  [[nodiscard]] const Column& at(std::string_view column) const;

  /// The rows that `keep` picks.
  [[nodiscard]] Table filtered(const std::function<bool(std::size_t row)>& keep) const;

  /// Adds the row's columns, in its order, without adding the row.
  void declare(const Row& prototype);

  /// A column that a row leaves out gets NaN, 0 or empty text.
  void add(const Row& row);
};

}  // namespace cramer
