#pragma once

#include <string>
#include <vector>

#include "input/scenario/section.hpp"
#include "input/tables/data_cells.hpp"

namespace cramer {

/// The names of the columns in `where`.
std::vector<std::string> filtered_columns(const Section& data);

/// Keeps the rows that `where` asks for: those that have, in each of its columns, the value or one of the
/// list. Numbers match by value, and text whatever its letter case.
void apply_where(const Section& data, DataCells& cells);

}  // namespace cramer
