#include "result/brief.hpp"

#include <algorithm>

namespace cramer {
void Exhibit::add(const std::vector<Cell>& cells) {
  if (rows.size() == most_rows) {
    ++rows_left_out;
    return;
  }
  rows.emplace_back(headings.size());
  for (const Cell& cell : cells) {
    const auto column = static_cast<std::size_t>(std::ranges::find(headings, cell.heading, &Heading::text) -
                                                 headings.begin());
    if (column == headings.size()) {
      headings.push_back({cell.heading, cell.is_words});
      for (std::vector<std::string>& row : rows) row.emplace_back();
    }
    rows.back()[column] = cell.text;
  }
}

void Exhibit::drop_empty_columns() {
  for (std::size_t column = headings.size(); column-- > 0;) {
    if (!std::ranges::all_of(rows, [&](const auto& row) { return row[column].empty(); })) continue;
    const auto at = static_cast<std::ptrdiff_t>(column);
    headings.erase(headings.begin() + at);
    for (std::vector<std::string>& row : rows) row.erase(row.begin() + at);
  }
}

}  // namespace cramer
