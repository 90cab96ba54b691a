// The sequential test on a cohort's own claims.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "inference/regression/design.hpp"
#include "input/readers/read_severity.hpp"
#include "input/tables/dates.hpp"
#include "input/tables/periods.hpp"
#include "studies/common/fitted.hpp"
#include "studies/sequential/rule.hpp"

namespace cramer {
namespace {

namespace chrono = std::chrono;

/// Each row's period as a number that rises by 1 from one period to the next, and the name of such a number.
struct Calendar {
  std::vector<std::int64_t> rows;
  std::function<std::string(std::int64_t)> name;
};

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
    calendar.rows.push_back(months > 0
                                ? (std::int64_t{12} * static_cast<int>(date.year()) +
                                   static_cast<std::int64_t>(static_cast<unsigned>(date.month())) - 1) /
                                      months
                                : (day - origin).count() / days);
  }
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

struct Period {
  std::string name;
  double claims = 0;
  PowerTotals totals{};
};

std::vector<Period> total_by_period(const DataFile& file, const Section& keys) {
  const bool labelled = file.keys().has("period") || (!file.keys().has("date") && file.has("period"));
  const Calendar calendar =
      labelled ? by_labels(file)
               : by_dates(file,
                          keys.choice_or_first("period_length", {"year", "quarter", "month", "week", "day"}));
  const std::vector<double> losses = file.numbers("loss", Range::non_negative());
  const double above = file.keys().number("above", Range::non_negative(), 0);
  std::int64_t first = std::numeric_limits<std::int64_t>::max();
  std::int64_t last = std::numeric_limits<std::int64_t>::min();
  for (std::size_t row = 0; row < losses.size(); ++row) {
    if (losses[row] > above)
      std::tie(first, last) =
          std::pair(std::min(first, calendar.rows[row]), std::max(last, calendar.rows[row]));
  }
  if (last < first)
    file.keys().fail("file", fmt::format("no loss is above {}.", above), "Check data.loss and data.above.");
  if (last - first >= 100'000)
    file.keys().fail("file", "the losses span more than 100000 periods.",
                     "Look for a stray date, use longer periods, or number them 1, 2, 3.");
  std::vector<Period> periods;
  for (std::int64_t period = first; period <= last; ++period) periods.push_back({calendar.name(period)});
  // The statistic is free of scale, and this one keeps fourth powers in range.
  const double unit = std::ranges::max(losses);
  for (std::size_t row = 0; row < losses.size(); ++row) {
    if (losses[row] <= above) continue;
    Period& period = periods[static_cast<std::size_t>(calendar.rows[row] - first)];
    period.claims += 1;
    accumulate(period.totals, PowerTotals::of(losses[row] / unit));
  }
  remark_on_threshold(
      file,
      static_cast<std::size_t>(std::ranges::count_if(losses, [&](double loss) { return loss > above; })),
      above);
  const auto empty = std::ranges::count(periods, 0.0, &Period::claims);
  if (empty > 0)
    file.keys().scenario().remark(
        fmt::format("{} of the {} periods from {} to {} have no loss, and count as observed.", empty,
                    periods.size(), periods.front().name, periods.back().name));
  return periods;
}

void run(const SequentialRule& rule, const std::vector<Period>& periods, Findings& findings) {
  constexpr std::array names{"undecided", "full", "partial"};
  PowerTotals totals{};
  Decision decision = Decision::open;
  double stopped = not_a_number;
  double n = 0;
  double factor = 0;
  for (const Period& period : periods) {
    n += 1;
    accumulate(totals, period.totals);
    const double statistic = credibility_statistic(totals, n);
    const Boundaries boundaries = rule.boundaries(totals, n);
    if (decision == Decision::open && n <= static_cast<double>(rule.max_periods)) {
      decision = boundaries.decide(statistic);
      if (decision != Decision::open) stopped = n;
    }
    factor = decision == Decision::full ? 1 : rule.design.credibility_factor(statistic);
    findings.table("periods").add({{"period", period.name},
                                   {"n", static_cast<std::int64_t>(n)},
                                   {"claims", static_cast<std::int64_t>(period.claims)},
                                   {"statistic", statistic},
                                   {"lower_boundary", boundaries.lower},
                                   {"upper_boundary", boundaries.upper},
                                   {"variance", rule.variance_for(totals)},
                                   {"decision", names.at(static_cast<std::size_t>(decision))},
                                   {"credibility_factor", factor}});
  }
  const double std_error = std::sqrt(statistic_variance(totals) / n);
  const double statistic = credibility_statistic(totals, n);
  for (const Parameter& figure : std::vector<Parameter>{
           {"eta", statistic, std_error},
           {"variance", statistic_variance(totals)},
           {"credibility_factor", factor, factor < 1 ? factor * std_error / statistic : not_a_number},
           {"full_credibility", decision == Decision::full ? 1.0 : 0.0},
           {"stopping_time", stopped}}) {
    add_estimate(findings, rule.name, figure);
  }
  findings.note(
      "decision",
      decision == Decision::open
          ? "No boundary has been crossed, so there is no stopping time; use the partial factor meanwhile."
          : fmt::format("Credibility is {} from period {} on.", names.at(static_cast<std::size_t>(decision)),
                        periods[static_cast<std::size_t>(stopped) - 1].name));
  if (decision == Decision::full && rule.kind == SequentialRule::Variance::estimated) {
    findings.warn(
        "decision",
        "With the variance estimated from heavy-tailed losses, undeserved full credibility is granted more "
        "often than alpha. To guard against that, give sequential.severity and variance = \"model\".");
  }
  findings.show("The test after each period", "periods");
  findings.show("At the end", "estimates");
  findings.chart({.title = "The statistic between its boundaries",
                  .table = "periods",
                  .x = "n",
                  .lines = {"statistic", "lower_boundary", "upper_boundary"},
                  .x_label = "periods observed",
                  .y_label = "statistic"});
}

}  // namespace

Job prepare_on_data(const Section& root) {
  const Section keys = root.optional_section("sequential");
  keys.allow(rule_keys_with({"period_length", "severity"}));
  read_simulation(root, 1);
  const std::optional<Severity> claim =
      keys.has("severity") ? std::optional(read_severity(keys.section("severity"))) : std::nullopt;
  SequentialRule rule = read_rule(keys, claim ? &*claim : nullptr, keys, {"estimated", 100'000});
  const DataFile file(root.section("data"), {"date", "period", "loss"}, {"above", "date_order"});
  return [rule = std::move(rule), periods = total_by_period(file, keys)](Scheduler&, Findings& findings) {
    run(rule, periods, findings);
  };
}

}  // namespace cramer
