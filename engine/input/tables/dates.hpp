#pragma once

#include <chrono>
#include <vector>

#include "input/tables/data_file.hpp"

namespace cramer {

using Dates = std::vector<std::chrono::sys_days>;

/// A column of dates in any usual spelling: 1990-04-03, 3/4/1990, 3.4.90, 3 Apr 1990, April 3rd, 1990,
/// 19900403, a spreadsheet's day number, with or without a time. The order of day, month and year is settled
/// from the whole column, or by the key `date_order` ("dmy", "mdy" or "ymd"). A date far from all others gets
/// a warning.
Dates read_dates(const DataFile& file, std::size_t column);

/// The different ways in which all these texts can be read as dates, as far as `date_order` leaves any open.
std::vector<Dates> readings_as_dates(const std::vector<std::string>& texts, const Section& data);

/// 1 to 12 for an English month, whole or cut short; otherwise 0.
int month_named(std::string_view word);

/// Warns if a few times lie further from the rest than `least_gap` and than twice the rest's own span, as a
/// placeholder for an unknown date does. There is one for each row.
void warn_of_stray_times(const DataFile& file, std::size_t column, const std::vector<double>& times,
                         double least_gap);

}  // namespace cramer
