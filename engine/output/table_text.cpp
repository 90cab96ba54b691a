#include "output/table_text.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "result/printable.hpp"

namespace cramer {
std::size_t display_width(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation_byte));
}

std::string display_text(const Column& column, std::size_t row) {
  if (!std::holds_alternative<std::vector<double>>(column.values)) return printable(column.text(row));
  const double value = column.number(row);
  if (std::isnan(value)) return "-";
  if (column.name == "z") return fmt::format("{:.2f}", value);
  if (column.name == "level") return fmt::format("{:.12g}", value);
  const bool error = column.name.ends_with("std_error") || column.name == "numeric_error";
  const double size = std::abs(value);
  if (size >= (error ? 100 : 1e5) && size < 1e12) return fmt::format("{:.0f}", value);
  if (size > 0 && size < 1e-3) return fmt::format("{:.{}e}", value, error ? 1 : 4);
  return fmt::format("{:.{}g}", value, error && size < 10 ? 2 : 5);
}

std::vector<std::size_t> evenly_spread(std::size_t count, std::size_t most) {
  std::vector<std::size_t> positions(std::min(count, most));
  for (std::size_t i = 1; i < positions.size(); ++i) positions[i] = i * (count - 1) / (positions.size() - 1);
  return positions;
}

std::vector<const Column*> visible_columns(const Table& table, const std::vector<std::string>& names) {
  std::vector<const Column*> columns;
  const auto consider = [&](const Column* column) {
    for (std::size_t row = 0; column != nullptr && row < column->size(); ++row) {
      if (column->is_text() ? !column->text(row).empty() : !std::isnan(column->number(row)))
        return columns.push_back(column);
    }
  };
  for (const std::string& name : names) consider(table.find(name));
  for (std::size_t i = 0; names.empty() && i < table.columns.size(); ++i) consider(&table.columns[i]);
  return columns;
}

std::string format_table(const Table& table, const std::vector<std::string>& columns, std::size_t most_rows) {
  const std::size_t shown = std::min(table.rows(), most_rows);
  std::vector<std::string> lines(shown + 1);
  for (const Column* column : visible_columns(table, columns)) {
    std::vector<std::string> cells{printable(column->name)};
    for (std::size_t row = 0; row < shown; ++row) cells.push_back(display_text(*column, row));
    const std::size_t width = display_width(std::ranges::max(cells, {}, display_width));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string padding(width - display_width(cells[i]), ' ');
      lines[i] += "  " + (column->is_text() ? cells[i] + padding : padding + cells[i]);
    }
  }
  std::string text;
  for (const std::string& line : lines) text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  if (shown < table.rows())
    text += fmt::format("  ... and {} more rows; --csv and --json give them all\n", table.rows() - shown);
  return text;
}

}  // namespace cramer
