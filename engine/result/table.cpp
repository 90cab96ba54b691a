#include "result/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace cramer {
namespace {

void pad(Column& column, std::size_t rows) {
  if (auto* reals = std::get_if<std::vector<double>>(&column.values)) {
    reals->resize(rows, std::numeric_limits<double>::quiet_NaN());
  } else {
    std::visit([rows](auto& values) { values.resize(rows); }, column.values);
  }
}

}  // namespace

Row operator+(Row left, const Row& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::size_t Column::size() const {
  return std::visit([](const auto& column) { return column.size(); }, values);
}

double Column::number(std::size_t row) const {
  if (const auto* reals = std::get_if<std::vector<double>>(&values)) return reals->at(row);
  if (const auto* wholes = std::get_if<std::vector<std::int64_t>>(&values))
    return static_cast<double>(wholes->at(row));
  return std::numeric_limits<double>::quiet_NaN();
}

std::string Column::text(std::size_t row) const {
  if (!is_text() && std::isnan(number(row))) return "NaN";
  return std::visit([row](const auto& column) { return fmt::format("{}", column.at(row)); }, values);
}

const Column* Table::find(std::string_view column) const {
  const auto found = std::ranges::find(columns, column, &Column::name);
  return found == columns.end() ? nullptr : &*found;
}

const Column& Table::at(std::string_view column) const {
  if (const Column* found = find(column)) return *found;
  throw std::out_of_range(fmt::format("The table {} has no column {}.", name, column));
}

Table Table::filtered(const std::function<bool(std::size_t)>& keep) const {
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (keep(row)) kept.push_back(row);
  }
  Table result{name, {}};
  for (const Column& column : columns) {
    std::visit(
        [&]<class T>(const std::vector<T>& values) {
          std::vector<T> picked(kept.size());
          std::ranges::transform(kept, picked.begin(), [&](std::size_t row) { return values[row]; });
          result.columns.push_back({column.name, std::move(picked)});
        },
        column.values);
  }
  return result;
}

void Table::declare(const Row& prototype) {
  const std::size_t length = rows();
  for (const Field& field : prototype) {
    if (find(field.name) != nullptr) continue;
    std::visit([&]<class T>(const T&) { columns.push_back({field.name, std::vector<T>()}); }, field.value);
    pad(columns.back(), length);
  }
}

void Table::add(const Row& row) {
  declare(row);
  const std::size_t length = rows() + 1;
  for (const Field& field : row) {
    Column& column = *std::ranges::find(columns, field.name, &Column::name);
    std::visit([&]<class T>(const T& value) { std::get<std::vector<T>>(column.values).push_back(value); },
               field.value);
  }
  for (Column& column : columns) pad(column, length);
}

}  // namespace cramer
