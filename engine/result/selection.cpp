#include "result/selection.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <map>
#include <numeric>

namespace cramer {
Selection::Selection(const Table* table) : table_(table), rows_(table != nullptr ? table->rows() : 0) {
  std::iota(rows_.begin(), rows_.end(), 0);
}

const Column* Selection::find(std::string_view column) const {
  return empty() ? nullptr : table_->find(column);
}

double Selection::operator[](std::string_view column) const {
  const Column* found = find(column);
  return found != nullptr ? found->number(rows_.front()) : std::numeric_limits<double>::quiet_NaN();
}

std::string Selection::text(std::string_view column) const {
  const Column* found = find(column);
  return found != nullptr ? found->text(rows_.front()) : "";
}

Selection Selection::kept(const std::function<bool(std::size_t)>& keep) const {
  std::vector<std::size_t> rows;
  std::ranges::copy_if(rows_, std::back_inserter(rows), keep);
  return {table_, std::move(rows)};
}

Selection Selection::where(std::string_view column, std::string_view text) const {
  const Column* found = find(column);
  const auto* texts = found != nullptr ? std::get_if<std::vector<std::string>>(&found->values) : nullptr;
  return kept([&](std::size_t row) { return texts != nullptr && (*texts)[row] == text; });
}

Selection Selection::where(std::string_view column, double number) const {
  const Column* found = find(column);
  return kept([&](std::size_t row) { return found != nullptr && found->number(row) == number; });
}

Selection Selection::extreme(std::string_view column, double sign) const {
  const Column* found = find(column);
  std::vector<std::size_t> best;
  if (found == nullptr) return {table_, best};
  for (const std::size_t row : rows_) {
    const double number = found->number(row);
    if (!std::isnan(number) && (best.empty() || sign * number > sign * found->number(best.front())))
      best = {row};
  }
  return {table_, best};
}

Selection Selection::last() const { return empty() ? *this : Selection(table_, {rows_.back()}); }

std::vector<Selection> Selection::each() const {
  std::vector<Selection> rows;
  for (const std::size_t row : rows_) rows.push_back({table_, {row}});
  return rows;
}

std::vector<Selection> Selection::by(const std::vector<std::string_view>& columns) const {
  std::vector<Selection> groups;
  std::map<std::vector<std::string>, std::size_t> positions;
  for (const std::size_t row : rows_) {
    std::vector<std::string> key;
    for (const std::string_view column : columns) {
      if (const Column* found = find(column)) key.push_back(found->text(row));
    }
    const auto [position, is_new] = positions.try_emplace(std::move(key), groups.size());
    if (is_new) groups.push_back({table_, {}});
    groups[position->second].rows_.push_back(row);
  }
  return groups;
}

}  // namespace cramer
