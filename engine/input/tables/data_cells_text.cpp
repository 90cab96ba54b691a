// The cells of delimited text, which is also what a workbook's sheet becomes.

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "cramer/input_error.hpp"
#include "input/tables/csv_header.hpp"
#include "input/tables/data_cells.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr std::size_t rows_per_report = 1 << 16;

std::vector<std::string_view> split(std::string_view text, char mark) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(mark); end != std::string_view::npos; end = text.find(mark)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

bool is_among(const std::vector<std::string>& wanted, std::string_view name) {
  return std::ranges::any_of(
      wanted, [folded = fold(name)](const std::string& other) { return fold(other) == folded; });
}

}  // namespace

DataCells::DataCells(std::string text, std::string name, const std::vector<std::string>& wanted,
                     Origin origin)
    : name_(std::move(name)), origin_(origin), text_(std::move(text)) {
  CsvHeader header = find_header(text_, wanted);
  if (header.names.empty())
    throw InputError(name_, "the file has no header row.",
                     "Give it one, with a row of data below for each observation.");
  header_ = std::move(header.names);
  header_line_ = header.line;
  delimiter_ = header.rest.delimiter;
  if (header.rows_above > 0)
    remarks_.push_back(fmt::format("{}: this is the header. Left out: {} above it.", header_place(),
                                   count_of(header.rows_above, "row")));
  if (header.two_rows) remarks_.push_back(fmt::format("{}: 2 rows were read as one header.", header_place()));

  const auto lines = static_cast<std::size_t>(std::ranges::count(text_, '\n')) + 1;
  rows_.reserve(lines);
  ends_.reserve(std::min(lines * header_.size(), text_.size() + 1));
  begin_stage("reading rows", static_cast<double>(lines));

  // Cells are moved to the front of the same buffer, always behind the point of reading.
  std::uint32_t length = 0;
  std::vector<LongCell> long_cells;
  std::vector<std::uint32_t> repeats;
  for (CsvSplitter& splitter = header.rest; !splitter.done();) {
    RowPlace row{static_cast<std::uint32_t>(ends_.size()), 0, splitter.line};
    std::uint32_t line = row.line;
    long_cells.clear();
    splitter.read_record([&](std::string_view cell) {
      const std::size_t column = ends_.size() - row.first_cell;
      if (std::exchange(line, splitter.line) != splitter.line)
        long_cells.push_back({column, std::string(cell), splitter.trailed});
      cell = trim(cell);
      if (!cell.empty()) std::memmove(&text_[length], cell.data(), cell.size());
      length += static_cast<std::uint32_t>(cell.size());
      ends_.push_back(length);
      if (!cell.empty()) row.cells = static_cast<std::uint32_t>(column + 1);
    });
    if (splitter.unclosed)
      throw InputError(fmt::format("{}:{}", name_, row.line), "a quote opens here and never closes.",
                       "Close it, or remove it.");
    ends_.resize(row.first_cell + row.cells);
    rows_.push_back(row);
    if (rows() % rows_per_report == 0) advance_stage(rows_per_report);
    for (const LongCell& cell : long_cells) refuse_stray_quote(cell, wanted);
    const bool repeat = repeats_header(rows() - 1);
    if (repeat) repeats.push_back(row.line);
    if (repeat || row.cells == 0) rows_.pop_back();
  }
  text_.resize(length);
  begin_stage("reading");
  if (!repeats.empty())
    remarks_.push_back(fmt::format("{}:{}: the header stands here again. Left out: {} like it.", name_,
                                   repeats.front(), count_of(repeats.size(), "row")));
  leave_out_notes(wanted);

  BadCells wide(*this);
  for (std::size_t row = 0; row < rows(); ++row) {
    if (rows_[row].cells > header_.size())
      wide.add_row(row,
                   fmt::format("this row has more cells than the {} that the header names.", header_.size()));
  }
  wide.refuse(
      "Name every column, and put quotes round any cell that holds the delimiter, such as \"1,234.5\".");
}

/// Two ditto marks, or a quote that opens by mistake and a later one, make one cell of the rows between them.
/// The lines of such a cell have the shape of the file's rows, with numbers where the columns in use have
/// them.
void DataCells::refuse_stray_quote(const LongCell& cell, const std::vector<std::string>& wanted) const {
  const std::vector<std::string_view> lines = split(cell.text, '\n');
  const std::size_t width = header_.size();
  const auto has_numbers = [&](const std::vector<std::string_view>& fields, std::size_t first_column) {
    for (std::size_t i = 0; i < fields.size() && first_column + i < width; ++i) {
      if (first_column + i != cell.column && is_among(wanted, header_[first_column + i]) &&
          is_numeral(trim(fields[i])))
        return true;
    }
    return false;
  };
  const std::vector<std::string_view> first = split(lines.front(), delimiter_);
  const std::vector<std::string_view> last = split(lines.back(), delimiter_);
  const bool whole_rows = cell.column + first.size() == width && last.size() > cell.column &&
                          last.size() <= width && (has_numbers(first, cell.column) || has_numbers(last, 0));
  const bool row_between = std::any_of(lines.begin() + 1, lines.end() - 1, [&](std::string_view line) {
    const std::vector<std::string_view> fields = split(line, delimiter_);
    return fields.size() == width && has_numbers(fields, 0);
  });
  if (!whole_rows && !row_between && !cell.trailed) return;
  throw InputError(place(rows() - 1),
                   fmt::format("the quote in column {} runs on over {}, which it would hide.",
                               cell.column + 1, count_of(lines.size() - 1, "more row")),
                   "Remove it. A cell that is to hold a quote is written in quotes, with that one doubled.");
}

bool DataCells::repeats_header(std::size_t row) const {
  if (rows_[row].cells != header_.size()) return false;
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (cell(row, column) != header_[column]) return false;
  }
  return true;
}

/// Words in the first cell, and no number in a column in use. A row of data that lacks its number must not
/// pass, so the words must be marked as a note, make a sentence, or be set apart by a blank row.
bool DataCells::is_note(std::size_t row, bool set_apart, const std::vector<std::string>& wanted) const {
  const std::string_view first = cell(row, 0);
  if (std::ranges::none_of(first, is_letter) || is_numeral(first)) return false;
  // The delimiters in a note's sentences can make more cells than the table has.
  for (std::size_t column = 1; rows_[row].cells <= header_.size() && column < rows_[row].cells; ++column) {
    const bool in_use = is_among(wanted, header_[column]) || is_digit(header_[column][0]);
    if (in_use && is_numeral(cell(row, column))) return false;
  }
  if (rows_[row].cells > header_.size() && !set_apart && first.find(':') == std::string_view::npos)
    return false;
  const auto spaces = std::ranges::count(first, ' ');
  const bool marked = std::string_view("*#(").find(first.front()) != std::string_view::npos ||
                      first.find(": ") != std::string_view::npos || first.ends_with(':');
  return (marked && !is_missing(first) && !(first.front() == '#' && spaces == 0)) ||
         (set_apart && spaces > 0) || (spaces >= 3 && rows_[row].cells == 1);
}

void DataCells::leave_out_notes(const std::vector<std::string>& wanted) {
  constexpr std::size_t most_notes = 20;
  const auto follows_blank = [&](std::size_t row) { return line(row) > line(row - 1) + 1; };
  for (std::size_t first = rows() > most_notes ? rows() - most_notes : 1; first < rows(); ++first) {
    std::size_t row = first;
    for (bool set_apart = false; row < rows(); ++row) {
      set_apart = set_apart || follows_blank(row);
      if (!is_note(row, set_apart, wanted)) break;
    }
    if (row < rows()) continue;
    remarks_.push_back(fmt::format("{}: {} begins the notes below the table. Left out: {}.", place(first),
                                   quote(cell(first, 0)), count_of(rows() - first, "row")));
    return rows_.resize(first);
  }
}

}  // namespace cramer
