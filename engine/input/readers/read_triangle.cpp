#include "input/readers/read_triangle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "inference/regression/design.hpp"
#include "input/tables/triangle_grid.hpp"
#include "input/text/text.hpp"
#include "numerics/constants.hpp"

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

bool is_nothing(const Cell& cell) { return is_unknown(cell) || cell.amount == 0; }

/// Where each origin would start if the periods were those of the calendar: at the period of its own name, or
/// else at its first amount, or else one period after the origin before it. Empty if none of these can be.
std::vector<std::size_t> calendar_starts(const TriangleGrid& grid) {
  const auto place_in = [](const auto& range, auto found) {
    return static_cast<std::size_t>(found - range.begin());
  };
  std::vector<std::size_t> by_name;
  std::vector<std::size_t> by_amount;
  for (std::size_t i = 0; i < grid.cells.size(); ++i) {
    by_name.push_back(
        place_in(grid.developments, std::ranges::find(grid.developments, grid.origins.names[i])));
    by_amount.push_back(place_in(grid.cells[i], std::ranges::find_if_not(grid.cells[i], is_unknown)));
  }
  const bool square = grid.cells.size() == grid.developments.size();
  for (const std::vector<std::size_t>& starts :
       {by_name, by_amount, first_positions(square ? grid.cells.size() : 0)}) {
    bool fits = !starts.empty() && starts.back() < grid.developments.size() &&
                std::ranges::adjacent_find(starts, std::greater_equal()) == starts.end();
    for (std::size_t i = 0; fits && i < starts.size(); ++i)
      fits = std::ranges::all_of(std::span(grid.cells[i]).first(starts[i]), is_nothing);
    if (fits) return starts;
  }
  return {};
}

/// How many periods an origin has, up to its last amount.
std::size_t reach_of(const std::vector<Cell>& row) {
  std::size_t reach = row.size();
  while (reach > 0 && is_unknown(row[reach - 1])) --reach;
  return reach;
}

/// By the calendar, the origins end in one period, and none has an amount before its own. The latest may have
/// none yet.
void count_from_origins(TriangleGrid& grid, const Section& data) {
  std::size_t end = 0;
  for (const std::vector<Cell>& row : grid.cells) end = std::max(end, reach_of(row));
  const auto late = std::span(grid.cells).last(grid.cells.size() > 2 ? 2 : 1);
  if (std::ranges::none_of(late, [&](const std::vector<Cell>& row) { return reach_of(row) == end; })) return;
  const std::vector<std::size_t> starts = calendar_starts(grid);
  if (starts.empty() || end < starts.front() + 2) return;
  grid.developments.resize(end);
  data.scenario().remark(
      fmt::format("The periods {} to {} are taken for those of the calendar. Development counts from 1 in "
                  "each origin's first.",
                  quote(grid.developments.front()), quote(grid.developments.back())));
  grid.developments.resize(grid.developments.size() - starts.front());
  for (std::size_t j = 0; j < grid.developments.size(); ++j) grid.developments[j] = std::to_string(j + 1);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    std::vector<Cell>& row = grid.cells[i];
    row.erase(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(starts[i]));
    row.resize(grid.developments.size(), {not_a_number, false, true});
  }
}

/// Takes out the origins before the first that has an amount, and the last periods, which only they have
/// reached. If that would leave no triangle, they stay.
std::vector<std::string> take_empty_origins(TriangleGrid& grid, const Section& data) {
  const auto first = std::ranges::find_if(
      grid.cells, [](const std::vector<Cell>& row) { return !std::ranges::all_of(row, is_nothing); });
  const std::ptrdiff_t count = first - grid.cells.begin();
  std::size_t width = 0;
  for (auto row = first; row != grid.cells.end(); ++row) width = std::max(width, reach_of(*row));
  if (count == 0 || grid.cells.end() - first < 2 || width < 2) return {};
  std::vector<std::string> names(grid.origins.names.begin(), grid.origins.names.begin() + count);
  data.scenario().remark(
      fmt::format("The first {} no amounts, so the triangle starts at {} and develops up to {}.",
                  count == 1 ? "origin has" : fmt::format("{} origins have", count),
                  quote(grid.origins.names[names.size()]), quote(grid.developments[width - 1])));
  grid.cells.erase(grid.cells.begin(), first);
  grid.origins.names.erase(grid.origins.names.begin(), grid.origins.names.begin() + count);
  grid.origins.places.erase(grid.origins.places.begin(), grid.origins.places.begin() + count);
  grid.developments.resize(width);
  for (std::vector<Cell>& row : grid.cells) row.resize(width, {not_a_number});
  return names;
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
  data.fail("file", cause + '.', fmt::format("Fill the gap: {}.", remedy));
}

/// The commonest value, and of several the greatest.
double commonest(const std::vector<double>& values) {
  std::map<double, std::size_t, std::greater<>> counts;
  for (const double value : values) ++counts[std::round(value * 1e6) / 1e6];
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

/// The year in a label such as 2021Q3, Mar 2021 or 202103; empty if it has none.
std::string_view year_in(std::string_view label) {
  for (std::size_t at = 0; at + 4 <= label.size(); ++at) {
    const std::string_view year = label.substr(at, 4);
    const bool starts = at == 0 || !is_digit(label[at - 1]);
    if (starts && std::ranges::all_of(year, is_digit) && (year.starts_with("19") || year.starts_with("20")))
      return year;
  }
  return {};
}

/// The periods by which most origins lag behind the one before, times the most origins that share a year.
std::size_t periods_a_year(const Triangle& triangle) {
  std::vector<double> lags;
  std::map<std::string_view, std::size_t> origins;
  std::size_t most = 1;
  for (std::size_t i = 0; i < triangle.known.size(); ++i) {
    if (i > 0 && triangle.known[i - 1] > triangle.known[i])
      lags.push_back(static_cast<double>(triangle.known[i - 1] - triangle.known[i]));
    if (const std::string_view year = year_in(triangle.origins[i]); !year.empty())
      most = std::max(most, ++origins[year]);
  }
  std::ranges::sort(lags);
  return most * (lags.empty() ? 1 : static_cast<std::size_t>(lags[(lags.size() - 1) / 2]));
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

RunOff read_triangle(const Section& data) {
  TriangleGrid grid = read_triangle_grid(data);
  const bool cumulative = data.flag("cumulative", false);
  count_from_origins(grid, data);
  settle_dashes(grid, cumulative, data);
  std::vector<std::string> empty_origins = take_empty_origins(grid, data);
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
  const std::size_t year = periods_a_year(triangle);
  return {std::move(triangle), std::move(empty_origins), year};
}

}  // namespace cramer
