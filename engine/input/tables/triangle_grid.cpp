#include "input/tables/triangle_grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <map>

#include "cramer/input_error.hpp"
#include "inference/regression/matrix.hpp"
#include "input/tables/csv_header.hpp"
#include "input/tables/totals.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"
#include "numerics/constants.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_side = 240;

const Keys origin_names{"year", "accident_year", "origin_year", "underwriting_year", "ay", "row_labels"};

TriangleGrid blank_grid(const Section& data, Periods origins, std::vector<std::string> developments) {
  const std::size_t rows = origins.names.size();
  const std::size_t columns = developments.size();
  if (std::min(rows, columns) < 2 || std::max(rows, columns) > max_side) {
    data.fail("file", fmt::format("the triangle has {} origins and {} development periods.", rows, columns),
              fmt::format("Give from 2 to {} of each.", max_side));
  }
  return {std::move(origins), std::move(developments),
          std::vector(rows, std::vector(columns, TriangleGrid::Cell{not_a_number}))};
}

TriangleGrid::Cell cell_of(double amount, std::string_view text) {
  return {amount, is_dash(text), is_missing(text)};
}

/// Of three columns, it is the one that is left.
std::size_t amount_column(const DataFile& file) {
  if (file.has("amount") || file.cells().header().size() != 3) return file.column("amount");
  const std::size_t column = file.column("origin") == file.column("development")
                                 ? file.column("amount")
                                 : 3 - file.column("origin") - file.column("development");
  file.keys().scenario().remark(fmt::format("{}: the column {} is used as {}, as the only one left.",
                                            file.cells().name(), quote(file.cells().header()[column]),
                                            file.keys().name("amount")));
  return column;
}

TriangleGrid read_long(const DataFile& file) {
  const Periods origins = read_periods(file, file.column("origin"));
  const Periods periods = read_periods(file, file.column("development"));
  const std::size_t column = amount_column(file);
  const Vector amounts = file.numbers(column, Range::any(), true);
  refuse_repeats(file, origins, periods, "development");
  TriangleGrid grid = blank_grid(file.keys(), origins, periods.names);
  for (std::size_t row = 0; row < amounts.size(); ++row)
    grid.cells[origins.rows[row]][periods.rows[row]] = cell_of(amounts[row], file.cells().cell(row, column));
  return grid;
}

/// The first column will do unnamed, if there is no doubt that the header is one. If that is a period, so
/// will the last, under a usual name.
std::size_t origin_column(const DataFile& file) {
  const DataCells& cells = file.cells();
  const bool usual = std::ranges::count(origin_names, fold(cells.header().front())) > 0;
  const bool plain = (cells.header_line() == 1 || counts_periods(cells.header())) &&
                     std::ranges::none_of(cells.header().front(), is_digit);
  if (file.has("origin")) return file.column("origin");
  if (usual || plain) return 0;
  return std::ranges::count(origin_names, fold(cells.header().back())) > 0 ? cells.header().size() - 1
                                                                           : file.column("origin");
}

Vector places_of_headings(const std::vector<std::string>& headings) {
  Vector places;
  for (const std::string& heading : headings) {
    const std::optional<double> number =
        parse_numeral(heading, heading.find(',') == std::string::npos ? '.' : ',');
    if (!number) return places_by_pattern(headings);
    places.push_back(*number);
  }
  return places;
}

/// The columns that are development periods, in order. Where most headings have a number, one at either end
/// that has none or has other words than the rest, such as a premium or a total, is left out.
std::vector<std::size_t> development_columns(const DataFile& file, std::size_t origins) {
  const std::vector<std::string>& header = file.cells().header();
  const auto failed = std::ranges::find_if(
      header, [](const std::string& text) { return text.starts_with('#') && text.ends_with('!'); });
  if (failed != header.end())
    throw InputError(file.cells().header_place(),
                     fmt::format("the heading {} is the error of a formula.", quote(*failed)),
                     "Mend the formula, or type the period.");
  const auto numbered = [&](std::size_t column) { return std::ranges::any_of(header[column], is_digit); };
  std::vector<std::size_t> columns = first_positions(header.size());
  std::erase(columns, origins);
  std::map<std::string, std::size_t> uses;
  for (const std::size_t column : columns)
    uses[telling_letters(header[column])] += numbered(column) ? 1U : 0U;
  if (uses.empty()) return columns;
  const auto usual = *std::ranges::max_element(uses, {}, [](const auto& entry) { return entry.second; });
  const bool patterned = 2 * usual.second > columns.size();
  const auto is_period = [&](std::size_t column) {
    return patterned ? numbered(column) && telling_letters(header[column]) == usual.first
                     : !names_total(header[column]);
  };
  std::vector<std::string> others;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    if (is_period(*column)) continue;
    others.push_back(quote(header[*column]));
    if (std::any_of(columns.begin(), column, is_period) && std::any_of(column, columns.end(), is_period)) {
      throw InputError(
          file.cells().header_place(),
          fmt::format("the column {} stands among the development periods, but does not look like one.",
                      others.back()),
          "Remove it, or number it like the others.");
    }
  }
  std::erase_if(columns, std::not_fn(is_period));
  if (!others.empty()) {
    file.keys().scenario().caution(fmt::format(
        "{}: left out of all {}, as no development period: {}. If it is one, name it like the others.",
        file.cells().header_place(), count_of(file.rows(), "row"), fmt::join(others, ", ")));
  }
  const Vector places = patterned ? places_of_headings(select(header, columns)) : Vector();
  if (places.empty() || std::ranges::is_sorted(places)) return columns;
  std::vector<std::size_t> order = first_positions(columns.size());
  std::ranges::sort(order, {}, [&](std::size_t i) { return places[i]; });
  file.keys().scenario().remark(
      fmt::format("{}: the {} columns of development were put in order of their numbers.",
                  file.cells().header_place(), order.size()));
  return select(columns, order);
}

TriangleGrid read_wide(const DataFile& file) {
  const std::size_t label = origin_column(file);
  if (file.rows() == 0)
    throw InputError(file.cells().header_place(), "there are no rows below this header.",
                     "Add a row for each origin.");
  const Periods origins = read_periods(file, label);
  if (origins.names.size() < file.rows()) {
    file.keys().fail("file", "an origin has several rows, but no columns are called development and amount.",
                     "Name them with data.development and data.amount, or give one row for each origin.");
  }
  const std::vector<std::size_t> columns = development_columns(file, label);
  TriangleGrid grid = blank_grid(file.keys(), origins, select(file.cells().header(), columns));
  const std::vector<Vector> amounts = file.numbers(columns, Range::any(), true);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    for (std::size_t row = 0; row < file.rows(); ++row)
      grid.cells[origins.rows[row]][j] = cell_of(amounts[j][row], file.cells().cell(row, columns[j]));
  }
  return grid;
}

}  // namespace

TriangleGrid read_triangle_grid(const Section& data) {
  const DataFile file(data, {"origin", "development", "amount"}, {"cumulative", "date_order"}, origin_names);
  return file.has("development") || file.has("amount") ? read_long(file) : read_wide(file);
}

}  // namespace cramer
