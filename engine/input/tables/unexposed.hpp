#pragma once

#include <string_view>

#include "input/tables/data_file.hpp"

namespace cramer {

/// Leaves out the rows that have an exposure of 0 and no claim, and says how many: they carry no information.
/// Those that have claims are refused. Call it before reading any column, as such rows often lack others.
void leave_out_unexposed(DataFile& file, std::string_view exposure_role, std::string_view claims_role);

}  // namespace cramer
