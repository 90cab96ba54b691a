#include "input/readers/read_triangle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "input/tables/triangle_grid.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

using Cell = TriangleGrid::Cell;

bool is_unknown(const Cell& cell) { return std::isnan(cell.amount); }

/// A dash is 0 before a known amount, and wherever the file leaves its future cells empty. Otherwise it is
/// the future. But a cumulative amount does not go back to 0.
void settle_dashes(TriangleGrid& grid, bool cumulative, const Section& data) {
  const bool future_is_blank =
      std::ranges::any_of(grid.cells, [](const std::vector<Cell>& row) { return row.back().blank; });
  std::size_t zeros = 0;
  std::size_t unknown = 0;
  for (std::vector<Cell>& row : grid.cells) {
    for (auto cell = row.begin(); cell != row.end(); ++cell) {
      if (!cell->dash) continue;
      const bool possible = !cumulative || cell == row.begin() || cell[-1].amount == 0;
      const bool zero = possible && (future_is_blank || !std::all_of(cell, row.end(), is_unknown));
      if (zero) cell->amount = 0;
      ++(zero ? zeros : unknown);
    }
  }
  for (const auto& [count, meaning] : {std::pair(zeros, "0"), std::pair(unknown, "not known yet")}) {
    if (count > 0)
      data.scenario().remark(
          fmt::format("A dash in the triangle was read as {} in {}.", meaning, count_of(count, "cell")));
  }
}

std::string_view gap_remedy(bool cumulative) {
  return cumulative ? "where nothing was added, repeat the previous amount"
                    : "write 0 for an increment of nothing";
}

/// How many periods each origin has, from its first.
std::vector<std::size_t> known_periods(const TriangleGrid& grid, const Section& data) {
  constexpr std::size_t listed = 6;
  std::vector<std::size_t> known;
  std::vector<std::string> gaps;
  for (const std::vector<Cell>& row : grid.cells) {
    const auto end = std::ranges::find_if(row, is_unknown);
    const std::string& origin = grid.origins.names[known.size()];
    known.push_back(static_cast<std::size_t>(end - row.begin()));
    if (known.back() == 0 || !std::all_of(end, row.end(), is_unknown))
      gaps.push_back(fmt::format("the origin {} has no amount for the development period {}", quote(origin),
                                 quote(grid.developments[known.back()])));
  }
  if (gaps.empty()) return known;
  std::string cause = gaps.front();
  for (std::size_t i = 1; i < std::min(gaps.size(), listed); ++i) cause += ";\n" + gaps[i];
  if (gaps.size() > listed) cause += fmt::format(";\nand {} more origins have a gap", gaps.size() - listed);
  const std::string remedy =
      data.has("cumulative")
          ? std::string(gap_remedy(data.flag("cumulative", false)))
          : "write 0 for an increment of nothing or, if the amounts are cumulative, repeat the previous one";
  data.fail(
      "file", cause + '.',
      fmt::format("Fill the gap: {}. Development counts from the origin, not by the calendar.", remedy));
}

/// The commonest value, and of several the greatest.
double commonest(const std::vector<double>& values) {
  std::map<double, std::size_t, std::greater<>> counts;
  for (const double value : values) ++counts[std::round(value * 1e6) / 1e6];
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

/// An export that leaves out cells of 0 also leaves out those on the latest diagonal, where they pass for the
/// future.
void warn_of_ragged_diagonal(const TriangleGrid& grid, const std::vector<std::size_t>& known, bool cumulative,
                             const Section& data) {
  const std::vector<double>& places = grid.origins.places;
  const auto width = static_cast<double>(grid.developments.size());
  const auto periods = [&](std::size_t origin) { return static_cast<double>(known[origin]); };
  // Where origins are no scale of time, as 202104 beside 202201, their order serves.
  const bool scaled = places.back() - places.front() < 2 * static_cast<double>(places.size());
  const auto place = [&](std::size_t origin) {
    return scaled ? places[origin] : static_cast<double>(origin);
  };
  std::vector<double> steps;
  for (std::size_t i = 1; i < known.size(); ++i) {
    if (periods(i) < width) steps.push_back((periods(i - 1) - periods(i)) / (place(i) - place(i - 1)));
  }
  if (steps.size() < 2) return;
  const double step = commonest(steps);
  std::vector<double> diagonals;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (periods(i) < width || (i + 1 < known.size() && periods(i + 1) < width))
      diagonals.push_back(periods(i) + step * place(i));
  }
  const double diagonal = commonest(diagonals);
  std::vector<std::size_t> short_ones;
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (step > 0 && periods(i) + 0.5 < std::min(diagonal - step * place(i), width)) short_ones.push_back(i);
  }
  if (short_ones.empty()) return;
  const std::size_t first = short_ones.front();
  data.caution("file",
               fmt::format("the origin {} stops short of the diagonal of the other origins (origins like it: "
                           "{}), so its period {} is taken for the future.",
                           quote(grid.origins.names[first]), short_ones.size(),
                           quote(grid.developments[known[first]])),
               fmt::format("If that is past, fill it in: {}.", gap_remedy(cumulative)));
}

}  // namespace

Triangle read_triangle(const Section& data) {
  TriangleGrid grid = read_triangle_grid(data);
  const bool cumulative = data.flag("cumulative", false);
  settle_dashes(grid, cumulative, data);
  Triangle triangle{grid.origins.names, grid.developments, known_periods(grid, data), {}};
  double steps = 0;
  double falls = 0;
  for (std::size_t origin = 0; origin < grid.cells.size(); ++origin) {
    const std::vector<Cell>& row = grid.cells[origin];
    for (std::size_t j = 1; j < triangle.known[origin]; ++j, ++steps)
      falls += row[j].amount < row[j - 1].amount ? 1 : 0;
    for (std::size_t j = 0; j < triangle.known[origin]; ++j)
      triangle.amounts.push_back(row[j].amount - (cumulative && j > 0 ? row[j - 1].amount : 0));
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
  warn_of_ragged_diagonal(grid, triangle.known, cumulative, data);
  return triangle;
}

}  // namespace cramer
