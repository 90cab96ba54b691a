#include "output/workbook_file.hpp"

#include <fmt/format.h>
#include <xlsxwriter.h>
#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <memory>
#include <string>

#include "output/atomic_file.hpp"
#include "result/printable.hpp"

namespace cramer {
namespace {

/// The archive's comment, which no spreadsheet keeps.
constexpr std::string_view archive_comment = "Written by cramer";

constexpr std::size_t rows_a_sheet = LXW_ROW_MAX - 1;

/// A cell holds 32,767 characters.
std::string cell_text(const std::string& text) {
  std::string safe = printable_lines(text);
  std::size_t end = std::min<std::size_t>(safe.size(), 32'767);
  while (end < safe.size() && is_continuation_byte(safe[end])) --end;
  safe.resize(end);
  return safe;
}

void write_sheet(lxw_worksheet* sheet, const Table& table, std::size_t first, lxw_format* heading) {
  worksheet_freeze_panes(sheet, 1, 0);
  lxw_col_t place = 0;
  for (const Column& column : table.columns) {
    std::size_t width = std::max<std::size_t>(column.name.size(), 11);
    for (std::size_t row = first; column.is_text() && row < std::min(first + 200, table.rows()); ++row)
      width = std::max(width, column.text(row).size());
    worksheet_set_column(sheet, place, place, static_cast<double>(std::min<std::size_t>(width + 2, 80)),
                         nullptr);
    worksheet_write_string(sheet, 0, place++, cell_text(column.name).c_str(), heading);
  }
  for (std::size_t row = first; row < std::min(first + rows_a_sheet, table.rows()); ++row) {
    const auto line = static_cast<lxw_row_t>(row - first + 1);
    place = 0;
    for (const Column& column : table.columns) {
      const double number = column.number(row);
      if (std::isfinite(number)) {
        worksheet_write_number(sheet, line, place, number, nullptr);
      } else if (column.is_text() || std::isinf(number)) {
        worksheet_write_string(sheet, line, place, cell_text(column.text(row)).c_str(), nullptr);
      }
      ++place;
    }
  }
}

}  // namespace

void save_workbook(const Result& result, const std::filesystem::path& path) {
  AtomicFile output(path);
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book(workbook_new(output.temporary().c_str()),
                                                              lxw_workbook_free);
  if (!book) throw std::bad_alloc();
  lxw_format* heading = workbook_add_format(book.get());
  format_set_bold(heading);
  for (const Table& table : result.tables) {
    for (std::size_t first = 0; first == 0 || first < table.rows(); first += rows_a_sheet) {
      const std::string name = first == 0 ? table.name.substr(0, 31)
                                          : fmt::format("{:.26} {}", table.name, first / rows_a_sheet + 1);
      lxw_worksheet* sheet = workbook_add_worksheet(book.get(), name.c_str());
      if (sheet == nullptr) output.fail(EINVAL, fmt::format("no sheet can be called {}", printable(name)));
      write_sheet(sheet, table, first, heading);
    }
  }
  errno = 0;
  if (const lxw_error error = workbook_close(book.release()); error != LXW_NO_ERROR)
    output.fail(errno, errno != 0 ? "" : lxw_strerror(error));
  // An archive ends with the length of its comment.
  std::filesystem::resize_file(output.temporary(), std::filesystem::file_size(output.temporary()) - 2);
  output.append(std::string{static_cast<char>(archive_comment.size()), '\0'}.append(archive_comment));
  output.commit();
}

OutputKind workbook_kind() {
  return {"a workbook as cramer wrote it", [](const std::filesystem::path& path) {
            std::string end(archive_comment.size(), '\0');
            std::ifstream file(path, std::ios::binary);
            file.seekg(-std::ssize(end), std::ios::end).read(end.data(), std::ssize(end));
            return end == archive_comment && opening_of(path, 2) == "PK";
          }};
}

}  // namespace cramer
