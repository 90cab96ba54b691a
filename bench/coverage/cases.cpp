#include "cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace cramer::bench {

void add_numeric_truths(const Result& result, const std::string& name, std::string_view kind, Case& c) {
  const Table& table = *result.find(name);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = table.at("numeric").number(row);
    if (std::isnan(value) || value == 0 || table.at("std_error").number(row) == 0) continue;
    c.truths.push_back(
        {fmt::format("{} {}", table.at("view").text(row), table.at(kind).text(row)), row, value, name});
  }
}

std::size_t row_of(const Table& table, const Truth& truth) {
  if (truth.where.empty()) return truth.row;
  std::size_t row = 0;
  const auto matches = [&](const Field& field) {
    return table.at(field.name).text(row) == std::get<std::string>(field.value);
  };
  while (row < table.rows() && !std::ranges::all_of(truth.where, matches)) ++row;
  return row;
}

}  // namespace cramer::bench
