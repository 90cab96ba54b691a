#pragma once

#include <chrono>
#include <vector>

#include "input/data_file.hpp"

namespace cramer {

/// A column of dates in any usual spelling: 1990-04-03, 3/4/1990, 3.4.90, 3 Apr 1990, April 3rd, 1990,
/// 19900403, a spreadsheet's day number, with or without a time. Whether day or month comes first is settled
/// from the whole column, or by the key `date_order` ("dmy", "mdy" or "ymd").
std::vector<std::chrono::sys_days> read_dates(const DataFile& file, std::string_view role);

}  // namespace cramer
