#include "result/result.hpp"

#include <algorithm>
#include <stdexcept>

namespace cramer {

bool Result::is_table_name(std::string_view name) {
  return name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

Table& Result::table(std::string_view name) {
  const auto found = std::ranges::find(tables, name, &Table::name);
  if (found != tables.end()) return *found;
  if (!is_table_name(name)) throw std::invalid_argument("A table's name may hold only a-z, 0-9 and _.");
  return tables.emplace_back(Table{std::string(name), {}});
}

const Table* Result::find(std::string_view name) const {
  const auto found = std::ranges::find(tables, name, &Table::name);
  return found == tables.end() ? nullptr : &*found;
}

Table Result::rows_of(const Excerpt& excerpt) const {
  const Table* whole = find(excerpt.table);
  if (whole == nullptr) return {};
  const Column* column = excerpt.where.size() == 2 ? whole->find(excerpt.where[0]) : nullptr;
  return whole->filtered(
      [&](std::size_t row) { return column == nullptr || column->text(row) == excerpt.where[1]; });
}

Table Result::failures() const {
  const Table* checks = find("checks");
  if (checks == nullptr) return {};
  return checks->filtered([&](std::size_t row) { return checks->at("passed").number(row) == 0; });
}

}  // namespace cramer
