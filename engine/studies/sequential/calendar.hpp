#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "input/tables/data_file.hpp"

namespace cramer {

/// Each row's period as a number that rises by 1 from one period to the next, and the name of such a number.
struct Calendar {
  std::vector<std::int64_t> rows;
  std::function<std::string(std::int64_t)> name;

  // With dates: each row's day, and the first day of a period, as numbers of days.
  std::vector<double> days{};
  std::function<double(std::int64_t)> first_day{};
};

/// By `data.period`, or else by `data.date` and the `period_length` among the keys.
Calendar read_calendar(const DataFile& file, const Section& keys);

/// The shares of the first and of the last period that were observed.
struct PartPeriods {
  double first = 1;
  double last = 1;
};

/// From `first_share` and `last_share`. Without them, an end is cut where the dates plainly start late or
/// stop early: the time without a loss should have had seven, and is half as long again as any other gap.
PartPeriods read_part_periods(const Calendar& calendar, std::int64_t first, std::int64_t last,
                              const Section& keys);

}  // namespace cramer
