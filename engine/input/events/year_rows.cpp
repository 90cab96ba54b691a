#include "input/events/year_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>

#include "input/tables/dates.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

constexpr double days_in_year = 366;

template <class Narrow>
std::vector<Narrow> narrowed(const std::vector<double>& values, double factor = 1) {
  std::vector<Narrow> result(values.size());
  std::ranges::transform(values, result.begin(),
                         [&](double value) { return static_cast<Narrow>(value * factor); });
  return result;
}

/// A period's weight is 1/count, to the six decimals that Oasis writes.
void check_weights(const LossFile& table, std::size_t count) {
  const std::optional<std::size_t> column = table.named("PeriodWeight");
  if (!column) return;
  const auto [least, most] = std::ranges::minmax(table.file().numbers(*column, {0, 1}));
  const auto fits = [&](double weight, double other) {
    return std::abs(weight - other) <= 5.1e-7 + 1e-6 * other;
  };
  if (!fits(least, most))
    table.keys().fail(
        "file",
        fmt::format("PeriodWeight runs from {} to {}, and a replay gives each year the same weight.", least,
                    most),
        "Give the table of moments (MPLT) as events, which takes the weights as rates.");
  if (!fits(most, 1 / static_cast<double>(count)))
    table.keys().fail(
        "count",
        fmt::format("a PeriodWeight of {} is that of {:.0f} years, not of {}.", most, 1 / most, count),
        "Give the number of all periods, with or without a loss.");
}

std::vector<std::uint32_t> read_samples(const LossFile& table, std::size_t samples) {
  const Section& keys = table.keys();
  const std::optional<std::size_t> column = table.find("sample");
  if (!column && samples > 1)
    keys.fail("samples",
              fmt::format("there are {} samples, but no column says to which a row belongs.", samples),
              fmt::format("Name it in {}, or remove samples.", keys.name("sample")));
  if (!column) return {};
  const std::vector<double> ids = table.file().numbers(*column, Range::count(-1, max_catalogue_size));
  const auto [least, most] = std::ranges::minmax(ids);
  if (least == most && samples == 1) return {};
  const std::string& name = table.cells().header()[*column];
  if (least < 0)
    keys.fail("samples", fmt::format("{} -1 is the mean loss, which has no samples.", name),
              "Remove samples.");

  // The samples that are there, numbered from 0.
  std::map<double, std::uint32_t> ranks;
  for (const double id : ids) ranks.try_emplace(id);
  for (std::uint32_t next = 0; auto& entry : ranks) entry.second = next++;
  const bool filtered = table.is_filtered(name);
  if (filtered && ranks.size() != samples)
    keys.fail("samples",
              fmt::format("where keeps {}, but {} is {}.", count_of(ranks.size(), "sample"),
                          keys.name("samples"), samples),
              fmt::format("Set it to {}.", ranks.size()));
  if (ranks.size() > samples)
    keys.fail(
        "samples",
        fmt::format("{} has {} values, but {} is {}, so a year would hold the losses of several samples.",
                    name, ranks.size(), keys.name("samples"), samples),
        "Set it to the number of samples that the model drew.");
  if (ranks.size() < samples)
    keys.caution("samples",
                 fmt::format("{} has only {}, so the other samples count as years without a loss.", name,
                             count_of(ranks.size(), "value")),
                 "Check the number of samples.");
  const bool from_one = !filtered && least >= 1 && most <= static_cast<double>(samples);
  std::vector<std::uint32_t> numbered(ids.size());
  std::ranges::transform(ids, numbered.begin(), [&](double id) {
    return from_one ? static_cast<std::uint32_t>(id - 1) : ranks[id];
  });
  return numbered;
}

/// From Month, Day, Hour and Minute, as far as the table has them.
std::vector<float> read_calendar_times(const LossFile& table, std::size_t month) {
  constexpr std::array days_before{0.0,   31.0,  60.0,  91.0,  121.0, 152.0,
                                   182.0, 213.0, 244.0, 274.0, 305.0, 335.0};
  std::vector<double> days = table.file().numbers(month, Range::count(1, 12));
  for (double& day : days) day = days_before.at(static_cast<std::size_t>(day) - 1);
  const auto add = [&](std::string_view name, double first, double last, double length) {
    const std::optional<std::size_t> column = table.named(name);
    if (!column) return;
    std::ranges::transform(
        days, table.file().numbers(*column, {first, last}), days.begin(),
        [&](double day, double value) { return std::min(day + (value - first) * length, days_in_year); });
  };
  add("Day", 1, 31, 1);
  add("Hour", 0, 24, 1.0 / 24);
  add("Minute", 0, 60, 1.0 / 1440);
  return narrowed<float>(days, 1 / days_in_year);
}

/// Shares of the year, days of the year, or dates.
std::vector<float> read_times(const LossFile& table) {
  const std::optional<std::size_t> column = table.find("time");
  if (!column) {
    const std::optional<std::size_t> month = table.named("Month");
    return month && !table.keys().has("time") ? read_calendar_times(table, *month) : std::vector<float>();
  }
  if (!is_numeral(table.cells().cell(0, *column))) {
    std::vector<double> days;
    for (const std::chrono::sys_days date : read_dates(table.file(), *column))
      days.push_back(static_cast<double>(
          (date - std::chrono::sys_days(std::chrono::year_month_day(date).year() / 1 / 1)).count()));
    return narrowed<float>(days, 1 / days_in_year);
  }
  std::vector<double> times = table.file().numbers(*column, {0, days_in_year});
  const bool whole = std::ranges::all_of(times, [](double time) { return time == std::floor(time); });
  if (std::ranges::max(times) <= 1 && !whole) return narrowed<float>(times);
  table.remark(fmt::format("{} is read as the day of the year, from 1.", table.cells().header()[*column]));
  for (double& day : times) day = std::max(day - 1, 0.0);
  return narrowed<float>(times, 1 / days_in_year);
}

}  // namespace

YearRows read_year_rows(const Section& keys) {
  const LossFile table(keys, LossFile::Kind::years);
  for (const char* role : {"time", "sample", "exposure"}) {
    if (keys.is_number(role))
      keys.fail(role, fmt::format("{} names a column.", keys.name(role)),
                "Give its name in quotes. One sum insured for all rows is the line's sum_insured.");
  }
  YearRows rows;
  rows.file = table.cells().name();
  rows.adds_up = table.is_verisk();
  rows.has_models = table.named("ModelCode").has_value();
  rows.years = narrowed<std::int32_t>(table.file().numbers(table.need("year"), Range::count(-1e9, 1e9)));
  if (!keys.has("count"))
    keys.fail("count",
              "the number of years in the catalogue is missing. A year without a loss has no row, so the "
              "rows cannot tell.",
              fmt::format("Set {} to the number that the model simulated; the last year in the table is {}.",
                          keys.name("count"), std::ranges::max(rows.years)));
  rows.count = keys.count("count", 1, max_catalogue_size, 0);
  rows.samples =
      keys.count("samples", 1, std::floor(max_catalogue_size / static_cast<double>(rows.count)), 1);
  check_weights(table, rows.count);
  rows.losses = table.file().numbers(table.need("loss"), Range::non_negative());
  rows.sample = read_samples(table, rows.samples);
  rows.times = read_times(table);
  rows.events = table.events();
  if (const std::optional<std::size_t> column = table.find("exposure"))
    rows.exposures = table.file().numbers(*column, Range::non_negative());
  if (table.find("sd"))
    table.remark(
        "a replay takes the mean losses as they stand, without their deviations. As events, the table would "
        "have them.");
  return rows;
}

}  // namespace cramer
