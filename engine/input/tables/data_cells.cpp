#include "input/tables/data_cells.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cramer/input_error.hpp"
#include "input/text/text.hpp"
#include "input/workbooks/workbook.hpp"
#include "result/printable.hpp"

namespace cramer {

void DataCells::leave_out(const std::vector<std::size_t>& rows) {
  for (const std::size_t row : rows) rows_[row].cells = 0;
  std::erase_if(rows_, [](RowPlace row) { return row.cells == 0; });
}

std::optional<std::size_t> DataCells::find(std::string_view column) const {
  std::optional<std::size_t> found;
  const std::string folded = fold(column);
  for (std::size_t i = 0; i < header_.size(); ++i) {
    if (fold(header_[i]) != folded) continue;
    if (found)
      throw InputError(header_place(),
                       fmt::format("columns {} and {} are both called {}.", *found + 1, i + 1, quote(column)),
                       "Rename one of them.");
    found = i;
  }
  return found;
}

std::string_view DataCells::cell(std::size_t row, std::size_t column) const {
  if (column >= rows_[row].cells) return {};
  if (frame_ != nullptr) return frame_cell(row, column);
  const std::size_t index = rows_[row].first_cell + column;
  const std::uint32_t start = index == 0 ? 0 : ends_[index - 1];
  return std::string_view(text_).substr(start, ends_[index] - start);
}

std::vector<std::string> DataCells::distinct(std::size_t column, std::size_t most) const {
  std::vector<std::string> found;
  for (std::size_t row = 0; row < rows() && found.size() < most; ++row) {
    if (const std::string_view text = cell(row, column); std::ranges::find(found, text) == found.end())
      found.emplace_back(text);
  }
  return found;
}

std::string DataCells::place(std::size_t row) const {
  return fmt::format("{}{}{}", name_, frame_ != nullptr ? ", row " : ":", line(row));
}

std::string DataCells::header_place() const {
  return frame_ != nullptr ? name_ : fmt::format("{}:{}", name_, header_line_);
}

std::string DataCells::describe(std::size_t row, std::size_t column) const {
  const std::string_view content = cell(row, column);
  return fmt::format("{}: {} in column {} ({})", place(row),
                     content.empty() ? "the empty cell" : quote(content), column + 1,
                     printable(header_[column]));
}

void DataCells::fail(std::size_t row, std::size_t column, std::string_view cause,
                     std::string_view remedy) const {
  throw InputError(fmt::format("{} {}\n{}", describe(row, column), cause, remedy));
}

void DataCells::refuse_errors(std::size_t column, bool allow_missing) const {
  BadCells errors(*this);
  bool uncalculated = false;
  for (std::size_t row = 0; origin_ == Origin::sheet && row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    if (!text.starts_with('#')) continue;
    if (text == not_calculated) {
      uncalculated = true;
      errors.add_row(row, fmt::format("column {} ({}) has a formula that was saved without its value.",
                                      column + 1, printable(header_[column])));
    } else if (text == "#N/A" ? !allow_missing : text.ends_with('!') || text == "#NAME?") {
      errors.add(row, column, "is the error of a formula.");
    }
  }
  errors.refuse(uncalculated ? "Open the workbook in a spreadsheet and save it, so that it is calculated."
                             : "Mend the formula, or remove its row.");
}

void BadCells::add(std::size_t row, std::size_t column, std::string_view cause) {
  if (count_++ < listed) list_ += fmt::format("{} {}\n", cells_.describe(row, column), cause);
}

void BadCells::add_row(std::size_t row, std::string_view cause) {
  if (count_++ < listed) list_ += fmt::format("{}: {}\n", cells_.place(row), cause);
}

void BadCells::refuse(std::string_view remedy) const {
  if (count_ == 0) return;
  throw InputError(
      fmt::format("{}{}{}", list_,
                  count_ > listed ? fmt::format("And {} more like these.\n", count_ - listed) : "", remedy));
}

}  // namespace cramer
