#include "studies/sequential/calendar.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <chrono>
#include <numeric>

#include "inference/regression/design.hpp"
#include "input/tables/dates.hpp"
#include "input/tables/periods.hpp"

namespace cramer {
namespace {

namespace chrono = std::chrono;

std::string iso(chrono::sys_days day) {
  const chrono::year_month_day date(day);
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

Calendar by_dates(const DataFile& file, std::size_t length) {
  const std::int64_t months = std::array{12, 3, 1, 0, 0}.at(length);
  const std::int64_t days = length == 3 ? 7 : 1;
  const chrono::sys_days origin = chrono::January / 3 / 0;  // a Monday
  Calendar calendar;
  for (const chrono::sys_days day : read_dates(file, file.column("date"))) {
    const chrono::year_month_day date(day);
    calendar.days.push_back(static_cast<double>(day.time_since_epoch().count()));
    calendar.rows.push_back(months > 0
                                ? (std::int64_t{12} * static_cast<int>(date.year()) +
                                   static_cast<std::int64_t>(static_cast<unsigned>(date.month())) - 1) /
                                      months
                                : (day - origin).count() / days);
  }
  calendar.first_day = [=](std::int64_t period) {
    const chrono::sys_days day =
        months > 0
            ? chrono::sys_days((chrono::year(0) / chrono::January + chrono::months(period * months)) / 1)
            : origin + chrono::days(period * days);
    return static_cast<double>(day.time_since_epoch().count());
  };
  calendar.name = [=](std::int64_t period) {
    if (months == 0) return iso(origin + chrono::days(period * days));
    if (months == 12) return std::to_string(period);
    return months == 3 ? fmt::format("{}Q{}", period / 4, period % 4 + 1)
                       : fmt::format("{}-{:02}", period / 12, period % 12 + 1);
  };
  return calendar;
}

/// Whole numbers, and labels such as 2021Q3, count as a scale on which a missing period had no claims. Other
/// numbers are just put in order.
Calendar by_labels(const DataFile& file) {
  Periods periods = read_periods(file, file.column("period"));
  const bool numbered = !periods.numbers.empty();
  const bool whole =
      std::ranges::all_of(periods.places, [](double x) { return Range::count(-1e15, 1e15).holds(x); });
  if (!whole) std::iota(periods.places.begin(), periods.places.end(), 1.0);
  const std::vector<double> times = select(periods.places, periods.rows);
  warn_of_stray_times(file, file.column("period"), times, 10);
  Calendar calendar{{times.begin(), times.end()}, {}};
  calendar.name = [named = !(numbered && whole), names = periods.names,
                   places = periods.places](std::int64_t period) {
    if (!named) return std::to_string(period);
    const auto label = static_cast<std::size_t>(
                           std::ranges::upper_bound(places, static_cast<double>(period)) - places.begin()) -
                       1;
    const double later = static_cast<double>(period) - places[label];
    return later == 0 ? names[label] : fmt::format("{} + {}", names[label], later);
  };
  return calendar;
}

}  // namespace

Calendar read_calendar(const DataFile& file, const Section& keys) {
  const bool labelled = file.keys().has("period") || (!file.keys().has("date") && file.has("period"));
  return labelled ? by_labels(file)
                  : by_dates(file, keys.choice_or_first("period_length",
                                                        {"year", "quarter", "month", "week", "day"}));
}

PartPeriods read_part_periods(const Calendar& calendar, std::int64_t first, std::int64_t last,
                              const Section& keys) {
  constexpr Range share{1e-3, 1};
  PartPeriods parts{keys.number("first_share", share, 1), keys.number("last_share", share, 1)};
  std::vector<double> days = calendar.days;
  std::erase_if(days, [&](double day) {
    return day < calendar.first_day(first) || day >= calendar.first_day(last + 1);
  });
  if (days.size() < 2) return parts;
  std::ranges::sort(days);
  double longest = 1;
  for (std::size_t i = 1; i < days.size(); ++i) longest = std::max(longest, days[i] - days[i - 1]);
  const double rate = static_cast<double>(days.size()) / (days.back() - days.front() + 1);
  const auto cut = [&](std::string_view key, std::int64_t period, double empty, double day, double& part) {
    if (keys.has(key) || empty * rate < 7 || empty < 1.5 * longest) return;
    part = 1 - empty / (calendar.first_day(period + 1) - calendar.first_day(period));
    keys.scenario().remark(fmt::format(
        "The losses {} on {}, so {} counts as {:.3g} of a period. {} sets that share.",
        key == "first_share" ? "start" : "stop", iso(chrono::sys_days(chrono::days(static_cast<int>(day)))),
        calendar.name(period), part, keys.name(key)));
  };
  cut("first_share", first, days.front() - calendar.first_day(first), days.front(), parts.first);
  cut("last_share", last, calendar.first_day(last + 1) - days.back() - 1, days.back(), parts.last);
  return parts;
}

}  // namespace cramer
