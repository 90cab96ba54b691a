#pragma once

#include <string_view>
#include <vector>

namespace cramer {

/// A table's name, and how the first line of its CSV file starts in every release.
struct TableHeading {
  std::string_view table;
  std::string_view opening;
};

/// Every table that a study may write. With these an export is known for one, before anything is simulated.
std::vector<TableHeading> table_headings(std::string_view study);

}  // namespace cramer
