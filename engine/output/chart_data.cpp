#include "output/chart_data.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "output/table_text.hpp"

namespace cramer {
namespace {

using Json = nlohmann::json;
using Rows = std::vector<std::size_t>;
using Groups = std::vector<std::pair<std::string, Rows>>;

constexpr std::size_t most_points = 600;
constexpr std::size_t most_groups = 12;
constexpr std::size_t most_bars = 60;

/// Rows that agree in these columns, in order of appearance, named by the columns that tell them apart.
Groups group_rows(const Table& table, const Rows& rows, const std::vector<std::string>& names) {
  std::vector<const Column*> columns;
  for (const std::string& name : names) {
    const Column* column = table.find(name);
    if (column != nullptr && std::ranges::any_of(rows, [&](std::size_t row) {
          return column->text(row) != column->text(rows.front());
        }))
      columns.push_back(column);
  }
  Groups groups;
  std::map<std::string, std::size_t> positions;
  for (const std::size_t row : rows) {
    std::string label;
    for (const Column* column : columns) {
      if (!column->is_text() && std::isnan(column->number(row))) continue;
      label += label.empty() ? "" : ", ";
      const std::string number = std::isinf(column->number(row)) ? "unlimited" : display_text(*column, row);
      label += column->is_text() ? column->text(row) : fmt::format("{} {}", column->name, number);
    }
    const auto [position, is_new] = positions.try_emplace(label, groups.size());
    if (is_new) groups.emplace_back(label, Rows());
    groups[position->second].second.push_back(row);
  }
  return groups;
}

/// The points that the axes can show, from left to right. Both ends are kept whole, since tails matter.
Json curve(const Chart& chart, const Column& x, const Column& y, Rows rows) {
  const auto shown = [](double value, bool logarithmic) {
    return std::isfinite(value) && (!logarithmic || value > 0);
  };
  std::erase_if(rows, [&](std::size_t row) {
    return !shown(x.number(row), chart.log_x) || !shown(y.number(row), chart.log_y);
  });
  std::ranges::sort(rows, {}, [&](std::size_t row) { return std::pair(x.number(row), row); });
  Json points = Json::array();
  constexpr std::size_t end = 50;
  const std::size_t stride = rows.size() / most_points + 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i < end || i + end >= rows.size() || i % stride == 0)
      points.push_back({{"x", x.number(rows[i])}, {"y", y.number(rows[i])}});
  }
  return points;
}

std::string legend_of(const Chart& chart, std::size_t position, const std::string& column) {
  return position < chart.legend.size() ? chart.legend[position] : column;
}

Json curves(const Chart& chart, const Table& table, const Groups& series) {
  Json all = Json::array();
  for (const std::size_t index : evenly_spread(series.size(), most_groups)) {
    std::size_t position = 0;
    for (const auto& [kind, names] : {std::pair("band", &chart.band), std::pair("line", &chart.lines),
                                      std::pair("points", &chart.points)}) {
      for (const std::string& name : *names) {
        const std::string legend = names == &chart.band ? name : legend_of(chart, position++, name);
        if (table.find(name) == nullptr) continue;
        const Json points = curve(chart, table.at(chart.x), table.at(name), series[index].second);
        if (!points.empty())
          all.push_back(
              {{"kind", kind}, {"series", series[index].first}, {"column", legend}, {"points", points}});
      }
    }
  }
  return all;
}

Json bars(const Chart& chart, const Table& table, const Rows& rows) {
  Json all = Json::array();
  for (std::size_t position = 0; position < chart.bars.size(); ++position) {
    const Column* heights = table.find(chart.bars[position]);
    Json points = Json::array();
    for (const std::size_t index : evenly_spread(heights != nullptr ? rows.size() : 0, most_bars)) {
      if (const double height = heights->number(rows[index]); std::isfinite(height))
        points.push_back({{"x", table.at(chart.x).text(rows[index])}, {"y", height}});
    }
    if (!points.empty())
      all.push_back({{"kind", "bars"},
                     {"column", legend_of(chart, position, chart.bars[position])},
                     {"points", points}});
  }
  return all;
}

Rows rows_for(const Chart& chart, const Table& table) {
  Rows rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  for (const RowFilter& filter : chart.only) {
    if (const Column* column = table.find(filter.column))
      std::erase_if(
          rows, [&](std::size_t row) { return std::ranges::count(filter.values, column->text(row)) == 0; });
  }
  return rows;
}

void add_panels(const Chart& chart, const Table& table, Json& all) {
  const Groups panels = group_rows(table, rows_for(chart, table), chart.panels);
  for (const std::size_t index : evenly_spread(panels.size(), most_groups)) {
    const auto& [name, rows] = panels[index];
    const Groups series = group_rows(table, rows, chart.series);
    const Json drawn = chart.bars.empty() ? curves(chart, table, series) : bars(chart, table, rows);
    if (drawn.empty()) continue;
    all.push_back({{"title", name.empty() ? chart.title : chart.title + ": " + name},
                   {"thinned", std::max(panels.size(), series.size()) > most_groups ||
                                   (!chart.bars.empty() && rows.size() > most_bars)},
                   {"stacked", chart.stacked},
                   {"x", {{"label", chart.x_label.empty() ? chart.x : chart.x_label}, {"log", chart.log_x}}},
                   {"y",
                    {{"label", chart.y_label.empty() ? drawn.back()["column"] : Json(chart.y_label)},
                     {"log", chart.log_y}}},
                   {"curves", drawn}});
  }
}

Json panels_of(const std::vector<Chart>& charts, const Result& result) {
  Json all = Json::array();
  for (const Chart& chart : charts) {
    if (const Table* table = result.find(chart.table); table != nullptr && table->find(chart.x) != nullptr)
      add_panels(chart, *table, all);
  }
  return all;
}

}  // namespace

std::string chart_data(const Result& result) {
  std::vector<Chart> others = result.charts;
  std::erase_if(others,
                [&](const Chart& chart) { return std::ranges::count(result.brief.charts, chart) > 0; });
  const Json all{{"leading", panels_of(result.brief.charts, result)}, {"others", panels_of(others, result)}};
  std::string text;
  for (const char c : all.dump(-1, ' ', true, Json::error_handler_t::replace))
    text += c == '<' ? "\\u003c" : std::string(1, c);
  return text;
}

}  // namespace cramer
