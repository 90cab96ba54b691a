#include "output/exhibit_text.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <utility>

#include "output/table_text.hpp"
#include "result/printable.hpp"

namespace cramer {
namespace {

constexpr std::size_t gap = 2;
constexpr std::size_t first_rows = 20;
constexpr std::size_t last_rows = 5;
constexpr std::size_t narrowest_words = 26;

/// A heading, then the cells below it.
struct TextColumn {
  std::vector<std::string> cells;
  bool is_words;
  std::size_t width = 0;
};

/// Pads the errors to one length, so that the signs ± stand in a line.
void align_errors(std::vector<std::string>& cells) {
  const auto error_width = [](std::string_view cell) {
    return display_width(cell.substr(std::min(cell.find(" ± "), cell.size())));
  };
  const std::size_t widest = error_width(std::ranges::max(cells, {}, error_width));
  for (std::size_t row = 1; row < cells.size(); ++row)
    cells[row].append(widest - error_width(cells[row]), ' ');
}

std::vector<TextColumn> columns_of(const Exhibit& exhibit, std::size_t skipped) {
  std::vector<TextColumn> columns;
  for (std::size_t c = 0; c < exhibit.headings.size(); ++c) {
    TextColumn column{{printable(exhibit.headings[c].text)}, exhibit.headings[c].over_words};
    for (std::size_t row = 0; row < exhibit.rows.size(); ++row) {
      if (row < first_rows || row >= first_rows + skipped) {
        column.cells.push_back(printable(exhibit.rows[row][c]));
      } else if (row == first_rows) {
        column.cells.emplace_back(c == 0 ? "..." : "");
      }
    }
    if (!column.is_words) align_errors(column.cells);
    column.width = display_width(std::ranges::max(column.cells, {}, display_width));
    columns.push_back(std::move(column));
  }
  return columns;
}

std::size_t width_of(const std::vector<TextColumn>& columns) {
  return std::transform_reduce(columns.begin(), columns.end(), std::size_t{0}, std::plus(),
                               [](const TextColumn& column) { return gap + column.width; });
}

void narrow_words(std::vector<TextColumn>& columns) {
  const auto words_width = [](const TextColumn& column) { return column.is_words ? column.width : 0; };
  for (std::size_t width = width_of(columns); width > screen_width; --width) {
    TextColumn& widest = *std::ranges::max_element(columns, {}, words_width);
    if (words_width(widest) <= narrowest_words) return;
    --widest.width;
  }
}

std::string format_row(const std::vector<TextColumn>& columns, std::size_t row) {
  std::vector<std::string> lines(1);
  std::size_t start = gap;
  for (const TextColumn& column : columns) {
    const std::vector<std::string> parts =
        column.is_words ? wrapped(column.cells[row], column.width) : std::vector{column.cells[row]};
    lines.resize(std::max(lines.size(), parts.size()));
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const std::size_t from = start + (column.is_words ? 0 : column.width - display_width(parts[k]));
      const std::size_t used = display_width(lines[k]);
      lines[k].append(from > used ? from - used : 1, ' ').append(parts[k]);
    }
    start += column.width + gap;
  }
  std::string text;
  for (const std::string& line : lines) text.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  return text;
}

}  // namespace

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines(1);
  while (!text.empty()) {
    std::size_t end = text.find(' ');
    // A figure stays with its error.
    if (end != std::string_view::npos && text.substr(end).starts_with(" ± "))
      end = text.find(' ', text.find(' ', end + 1) + 1);
    const std::string_view word = text.substr(0, end);
    if (!lines.back().empty() && display_width(lines.back()) + 1 + display_width(word) > width)
      lines.emplace_back();
    lines.back().append(lines.back().empty() ? "" : " ").append(word);
    text.remove_prefix(std::min(word.size() + 1, text.size()));
  }
  return lines;
}

std::vector<Exhibit> in_stretches(const Exhibit& exhibit, std::size_t width) {
  std::vector<TextColumn> columns = columns_of(exhibit, 0);
  narrow_words(columns);
  const auto first_figures = std::ranges::find(columns, false, &TextColumn::is_words) - columns.begin();
  const auto labels = static_cast<std::size_t>(std::min<std::ptrdiff_t>(2, first_figures));
  std::vector<Exhibit> stretches;
  std::size_t used = 0;
  const auto take = [&](std::size_t column) {
    Exhibit& stretch = stretches.back();
    stretch.headings.push_back(exhibit.headings[column]);
    for (std::size_t row = 0; row < exhibit.rows.size(); ++row)
      stretch.rows[row].push_back(exhibit.rows[row][column]);
    used += gap + columns[column].width;
  };
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const bool is_followed = column + 1 < columns.size() && exhibit.headings[column + 1].follows;
    const std::size_t needed =
        gap + columns[column].width + (is_followed ? gap + columns[column + 1].width : 0);
    if (column == 0 || (column > labels && !exhibit.headings[column].follows && used + needed > width)) {
      stretches.emplace_back().rows.resize(exhibit.rows.size());
      used = 0;
      for (std::size_t label = 0; label < std::min(labels, column); ++label) take(label);
    }
    take(column);
  }
  return stretches;
}

std::string format_exhibit(const Exhibit& exhibit) {
  std::string text;
  for (const std::string& line : wrapped(printable(exhibit.caption), screen_width)) text += line + '\n';
  const std::size_t rows = exhibit.rows.size();
  const std::size_t skipped = rows > first_rows + last_rows + 1 ? rows - first_rows - last_rows : 0;
  for (bool first = true; const Exhibit& stretch : in_stretches(exhibit, screen_width)) {
    if (!std::exchange(first, false)) text += '\n';
    std::vector<TextColumn> columns = columns_of(stretch, skipped);
    narrow_words(columns);
    for (std::size_t row = 0; row < columns.front().cells.size(); ++row) text += format_row(columns, row);
  }
  if (const std::size_t missing = skipped + exhibit.rows_left_out; missing > 0)
    text += fmt::format("  {} more rows are in the tables; --xlsx and --csv write them.\n", missing);
  return text;
}

}  // namespace cramer
