#include "output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "result/printable.hpp"

namespace cramer {
namespace {

std::size_t display_width(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80; }));
}

std::string wrap(std::string_view text) {
  constexpr std::size_t width = 104;
  std::string wrapped = "  - ";
  while (text.size() > width) {
    std::size_t cut = text.rfind(' ', width);
    if (cut == std::string_view::npos) cut = text.find(' ');
    if (cut == std::string_view::npos) break;
    wrapped += fmt::format("{}\n    ", text.substr(0, cut));
    text.remove_prefix(cut + 1);
  }
  return fmt::format("{}{}\n", wrapped, text);
}

std::string format_checks(const Result& result) {
  const Table* checks = result.find("checks");
  if (checks == nullptr || checks->rows() == 0) return "";
  const std::size_t failed = result.failed_checks();
  if (failed == 0) return fmt::format("\nChecks: all {} passed.\n", checks->rows());
  return fmt::format("\nChecks: {} of {} FAILED.\n{}", failed, checks->rows(),
                     format_table(result.failures(), {"name", "estimate", "reference", "std_error", "z"}));
}

std::string format_notes(const Result& result) {
  const Table* notes = result.find("notes");
  if (notes == nullptr || notes->rows() == 0) return "";
  std::string text = "\nNotes\n";
  for (std::size_t row = 0; row < notes->rows(); ++row) {
    text +=
        wrap(printable(fmt::format("{}{}: {}", notes->at("kind").text(row) == "warning" ? "WARNING, " : "",
                                   notes->at("subject").text(row), notes->at("note").text(row))));
  }
  return text;
}

}  // namespace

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

std::string describe_run(const Result& result) {
  const RunRecord& run = result.run;
  return fmt::format("{} study, seed {}; {:.2f} s on {}{} thread{} with {}", result.study, result.seed,
                     run.seconds, run.ranks > 1 ? fmt::format("{} ranks of ", run.ranks) : "", run.threads,
                     run.threads == 1 ? "" : "s", run.simd);
}

std::string format_summary(const Result& result) {
  std::string text = result.title.empty() ? "" : printable(result.title) + '\n';
  text += printable(describe_run(result)) + '\n';
  if (!result.complete) text += "INCOMPLETE: the run was interrupted.\n";
  for (const Excerpt& excerpt : result.excerpts) {
    const Table table = result.rows_of(excerpt);
    if (table.rows() > 0)
      text += fmt::format("\n{}\n{}", printable(excerpt.caption), format_table(table, excerpt.columns));
  }
  return text + format_checks(result) + format_notes(result);
}

}  // namespace cramer
