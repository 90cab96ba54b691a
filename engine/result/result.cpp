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

std::size_t Result::failed_checks() const {
  const Table* checks = find("checks");
  std::size_t failed = 0;
  for (std::size_t row = 0; checks != nullptr && row < checks->rows(); ++row) {
    if (checks->at("passed").number(row) == 0) ++failed;
  }
  return failed;
}

}  // namespace cramer
