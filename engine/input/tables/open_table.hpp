#pragma once

#include <string>
#include <vector>

#include "input/scenario/section.hpp"
#include "input/tables/data_cells.hpp"

namespace cramer {

/// The cells that a `data` table names by `file`, with `sheet` for a workbook, or by `frame`. The `wanted`
/// column names find the header, and the sheet if none is named.
DataCells open_table(const Section& data, const std::vector<std::string>& wanted);

/// What messages call that file or frame.
std::string source_name(const Section& data);

}  // namespace cramer
