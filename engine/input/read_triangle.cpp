#include "input/read_triangle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cramer/input_error.hpp"
#include "input/read_design.hpp"
#include "input/text.hpp"
#include "model/constants.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_side = 240;

/// By origin and development period, with NaN for the unknown.
using Grid = std::vector<Vector>;

Grid blank_grid(const Section& data, const Triangle& triangle) {
  const std::size_t rows = triangle.origins.size();
  const std::size_t columns = triangle.developments.size();
  if (std::min(rows, columns) < 2 || std::max(rows, columns) > max_side) {
    data.fail("file", fmt::format("the triangle has {} origins and {} development periods.", rows, columns),
              fmt::format("Give from 2 to {} of each.", max_side));
  }
  Grid grid(rows, Vector(columns, not_a_number));
  return grid;
}

Grid read_long(const DataFile& file, Triangle& triangle) {
  const Labels origins = file.labels("origin");
  const Labels periods = file.labels("development");
  const Vector amounts = file.numbers(file.column("amount"), Range::any(), true);
  refuse_repeats(file, origins, periods, "development");
  triangle = {origins.names, periods.names, {}, {}};
  Grid grid = blank_grid(file.keys(), triangle);
  for (std::size_t row = 0; row < amounts.size(); ++row)
    grid[origins.rows[row]][periods.rows[row]] = amounts[row];
  return grid;
}

const Keys origin_names{"year", "accident_year", "origin_year", "underwriting_year", "ay"};

/// The first column will do unnamed, if there is no doubt that the first line is a header.
std::size_t origin_column(const DataFile& file) {
  const Csv& csv = file.csv();
  const bool usual = std::ranges::count(origin_names, fold(csv.header().front())) > 0;
  const bool plain = csv.header_place().ends_with(":1") &&
                     csv.header().front().find_first_of("0123456789") == std::string::npos;
  return (usual || plain) && !file.has("origin") ? 0 : file.column("origin");
}

Grid read_wide(const DataFile& file, Triangle& triangle) {
  const std::size_t label = origin_column(file);
  const Labels origins = file.labels(label);
  if (origins.names.size() < file.rows()) {
    file.keys().fail("file", "an origin has several rows, but no columns are called development and amount.",
                     "Name them with data.development and data.amount, or give one row for each origin.");
  }
  triangle = {origins.names, file.csv().header(), {}, {}};
  triangle.developments.erase(triangle.developments.begin() + static_cast<std::ptrdiff_t>(label));
  const auto numbered = [](const std::string& heading) { return std::ranges::any_of(heading, is_digit); };
  if (const auto odd = std::ranges::find_if_not(triangle.developments, numbered);
      odd != triangle.developments.end() &&
      2 * std::ranges::count_if(triangle.developments, numbered) > std::ssize(triangle.developments)) {
    throw InputError(file.csv().header_place(),
                     fmt::format("the column {} does not look like a development period.", quote(*odd)),
                     "Remove it, or number it like the others.");
  }
  Grid grid = blank_grid(file.keys(), triangle);
  for (std::size_t j = 0; j < triangle.developments.size(); ++j) {
    const Vector amounts = file.numbers(j < label ? j : j + 1, Range::any(), true);
    for (std::size_t row = 0; row < amounts.size(); ++row) grid[origins.rows[row]][j] = amounts[row];
  }
  return grid;
}

}  // namespace

Triangle read_triangle(const Section& data) {
  const DataFile file(data, {"origin", "development", "amount"}, {"cumulative"}, origin_names);
  Triangle triangle;
  const Grid grid =
      file.has("development") || file.has("amount") ? read_long(file, triangle) : read_wide(file, triangle);
  const bool cumulative = data.flag("cumulative", false);
  const auto unknown = [](double amount) { return std::isnan(amount); };
  double steps = 0;
  double falls = 0;
  for (std::size_t origin = 0; origin < grid.size(); ++origin) {
    const Vector& row = grid[origin];
    const auto end = std::ranges::find_if(row, unknown);
    const std::size_t known = triangle.known.emplace_back(static_cast<std::size_t>(end - row.begin()));
    if (known == 0 || !std::all_of(end, row.end(), unknown)) {
      data.fail("file",
                fmt::format("the origin {} has no amount for the development period {}.",
                            quote(triangle.origins[origin]), quote(triangle.developments[known])),
                "Fill the gap; write 0 for an increment of nothing. Development counts from the origin, not "
                "by the calendar.");
    }
    for (std::size_t j = 1; j < known; ++j, ++steps) falls += row[j] < row[j - 1] ? 1 : 0;
    for (std::size_t j = 0; j < known; ++j)
      triangle.amounts.push_back(row[j] - (cumulative && j > 0 ? row[j - 1] : 0));
  }
  if (const std::size_t longest = std::ranges::max(triangle.known); longest < triangle.developments.size())
    data.fail("file",
              fmt::format("the development period {} has no amounts.", quote(triangle.developments[longest])),
              "Remove it.");
  if (std::ranges::min(triangle.known) == triangle.developments.size())
    data.fail("file", "every cell is known, so there is nothing to reserve for.",
              "Leave the future cells empty, not 0.");
  if (falls <= steps / 5 && !data.has("cumulative")) {
    data.fail("file", "the amounts mostly rise with development, so they may be cumulative.",
              "Set data.cumulative to true or false.");
  }
  if (cumulative && falls > 0.4 * steps)
    data.caution("cumulative", "the amounts often fall with development.",
                 "If they are increments, set it to false.");
  return triangle;
}

}  // namespace cramer
