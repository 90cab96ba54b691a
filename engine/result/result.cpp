#include "result/result.hpp"

#include <algorithm>

namespace cramer {

Table& Result::table(std::string_view name) {
  const auto found = std::ranges::find(tables, name, &Table::name);
  return found != tables.end() ? *found : tables.emplace_back(Table{std::string(name), {}});
}

const Table* Result::find(std::string_view name) const {
  const auto found = std::ranges::find(tables, name, &Table::name);
  return found == tables.end() ? nullptr : &*found;
}

Table Result::rows_of(const View& view) const {
  const Table* whole = find(view.table);
  if (whole == nullptr) return {};
  const Column* column = view.where.size() == 2 ? whole->find(view.where[0]) : nullptr;
  return whole->filtered(
      [&](std::size_t row) { return column == nullptr || column->text(row) == view.where[1]; });
}

std::size_t Result::failed_checks() const {
  const Table* checks = find("checks");
  std::size_t failed = 0;
  for (std::size_t row = 0; checks != nullptr && row < checks->rows(); ++row) {
    if (checks->at("passed").number(row) == 0) ++failed;
  }
  return failed;
}

}  // namespace cramer
