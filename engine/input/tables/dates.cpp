#include "input/tables/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "input/text/text.hpp"

namespace cramer {
namespace {

namespace chrono = std::chrono;

/// A number with its count of digits, or a month's name, which has none.
struct Token {
  int value;
  std::size_t digits;
};

bool abbreviates(std::string_view folded, std::string_view name) {
  return folded.size() >= 3 && name.starts_with(folded);
}

/// 1 to 12 for a month; 0 for a word that says nothing, such as a weekday; -1 for any other.
int meaning_of(std::string_view word) {
  static const Keys weekdays{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
  static const Keys fillers{"st", "nd", "rd", "th", "of", "t"};
  const std::string folded = fold(word);
  if (const int month = month_named(word); month > 0) return month;
  const bool weekday =
      std::ranges::any_of(weekdays, [&](std::string_view name) { return abbreviates(folded, name); });
  return weekday || std::ranges::count(fillers, folded) > 0 ? 0 : -1;
}

/// Up to the time of day, if there is one. Empty if the text cannot be a date.
std::vector<Token> tokenise(std::string_view text) {
  std::vector<Token> tokens;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    if (is_digit(text[at])) {
      int value = 0;
      for (; at < text.size() && is_digit(text[at]); ++at)
        value = at - start < 8 ? 10 * value + (text[at] - '0') : value;
      if (at < text.size() && text[at] == ':') break;
      tokens.push_back({value, at - start});
    } else if (is_letter(text[at])) {
      while (at < text.size() && is_letter(text[at])) ++at;
      const int month = meaning_of(text.substr(start, at - start));
      if (month < 0) return {};
      if (month > 0) tokens.push_back({month, 0});
    } else {
      ++at;
    }
  }
  return tokens;
}

/// The positions of year, month and day under each order.
constexpr std::array<std::array<std::size_t, 3>, 3> orders{{{2, 1, 0}, {2, 0, 1}, {0, 1, 2}}};

std::optional<chrono::sys_days> interpret(std::vector<Token> tokens, std::size_t order) {
  if (!tokens.empty() && tokens.size() <= 2 && tokens[0].digits == 5)
    return chrono::sys_days(chrono::December / 30 / 1899) + chrono::days(tokens[0].value);
  if (tokens.size() == 1 && tokens[0].digits == 8)
    tokens = {{tokens[0].value / 10000, 4}, {tokens[0].value / 100 % 100, 2}, {tokens[0].value % 100, 2}};
  if (tokens.size() != 3) return std::nullopt;
  // A long year in front, or a month's name, leaves no doubt.
  if (tokens[0].digits == 4) {
    order = 2;
  } else if (tokens[0].digits == 0) {
    order = 1;
  } else if (tokens[1].digits == 0 && (order == 1 || tokens[2].digits == 4)) {
    order = 0;
  }
  const auto [year, month, day] =
      std::array{tokens[orders.at(order)[0]], tokens[orders.at(order)[1]], tokens[orders.at(order)[2]]};
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits == 0 || day.digits > 2)
    return std::nullopt;
  const int century = year.value < 69 ? 2000 : 1900;
  const chrono::year_month_day date =
      chrono::year(year.value + (year.digits == 2 ? century : 0)) / month.value / day.value;
  return date.ok() ? std::optional(chrono::sys_days(date)) : std::nullopt;
}

constexpr std::array<std::string_view, 3> order_names{"dmy", "mdy", "ymd"};

/// Texts as dates under one order.
struct Reading {
  std::size_t order;
  Dates dates{};
  std::vector<std::size_t> failures{};

  [[nodiscard]] chrono::days span() const {
    const auto [first, last] = std::ranges::minmax(dates);
    return last - first;
  }
};

struct Readings {
  std::vector<Reading> best;  ///< Those with the fewest failures, and all different.
  std::size_t short_years = 0;
};

/// A year in front is taken only if nothing else reads. But where 15-01-23 reads both ways, the days of the
/// month would pass for years and span decades: so the usual order stands only if it gives the shorter span,
/// and one of a year.
void weigh_leading_year(std::vector<Reading>& best) {
  if (best.size() < 2 || best.back().order != 2) return;
  const chrono::days usual = best.front().span();
  if (usual < best.back().span() && (usual >= chrono::days(365) || best.back().span() > chrono::years(15)))
    best.pop_back();
}

Readings read_all(std::size_t count, const std::function<std::string_view(std::size_t)>& text,
                  const Section& data) {
  Readings found;
  found.best =
      data.has("date_order")
          ? std::vector<Reading>{{data.choice("date_order", {order_names.begin(), order_names.end()})}}
          : std::vector<Reading>{{0}, {1}, {2}};
  const bool stated = found.best.size() == 1;
  for (std::size_t i = 0; i < count; ++i) {
    const std::vector<Token> tokens = tokenise(text(i));
    const bool short_year = tokens.size() == 3 && tokens[0].digits < 4 && tokens[2].digits < 4;
    const bool all_numbers = std::ranges::count(tokens, 0U, &Token::digits) == 0;
    found.short_years += short_year ? 1 : 0;
    for (Reading& reading : found.best) {
      const bool open = stated || reading.order < 2 || (short_year && all_numbers);
      const std::optional<chrono::sys_days> date = interpret(tokens, open ? reading.order : 0);
      reading.dates.push_back(date.value_or(chrono::sys_days()));
      if (!date) reading.failures.push_back(i);
    }
  }
  const auto failures = [](const Reading& reading) { return reading.failures.size(); };
  const std::size_t fewest = failures(std::ranges::min_element(found.best, {}, failures)[0]);
  std::vector<Reading> distinct;
  for (Reading& reading : found.best) {
    if (failures(reading) == fewest && std::ranges::count(distinct, reading.dates, &Reading::dates) == 0)
      distinct.push_back(std::move(reading));
  }
  found.best = std::move(distinct);
  weigh_leading_year(found.best);
  return found;
}

}  // namespace

int month_named(std::string_view word) {
  static const Keys months{"january", "february", "march",     "april",   "may",      "june",
                           "july",    "august",   "september", "october", "november", "december"};
  const auto month = std::ranges::find_if(
      months, [folded = fold(word)](std::string_view name) { return abbreviates(folded, name); });
  return month == months.end() ? 0 : static_cast<int>(month - months.begin()) + 1;
}

std::vector<Dates> readings_as_dates(const std::vector<std::string>& texts, const Section& data) {
  std::vector<Dates> readings;
  for (Reading& reading :
       read_all(texts.size(), [&](std::size_t i) { return std::string_view(texts[i]); }, data).best) {
    if (reading.failures.empty()) readings.push_back(std::move(reading.dates));
  }
  return readings;
}

Dates read_dates(const DataFile& file, std::size_t column) {
  const DataCells& cells = file.cells();
  cells.refuse_errors(column);
  Readings found =
      read_all(file.rows(), [&](std::size_t row) { return cells.cell(row, column); }, file.keys());
  Reading& first = found.best.front();
  BadCells bad(cells);
  for (const std::size_t row : first.failures) {
    const std::vector<Token> tokens = tokenise(cells.cell(row, column));
    bad.add(
        row, column,
        interpret(tokens, 0) || interpret(tokens, 1)
            ? fmt::format("does not have the order {} of {}.", order_names.at(first.order),
                          file.keys().has("date_order") ? file.keys().name("date_order") : "the other rows")
            : "is not a date.");
  }
  bad.refuse("Write it like 1990-04-23.");
  if (found.best.size() > 1) {
    const Reading& other = found.best.back();
    std::vector<std::string> names;
    for (const Reading& reading : found.best) names.emplace_back(order_names.at(reading.order));
    cells.fail(
        static_cast<std::size_t>(std::ranges::mismatch(first.dates, other.dates).in1 - first.dates.begin()),
        column,
        fmt::format("could have the day or the {} first, and no other cell of the column tells which.",
                    other.order == 2 ? "year" : "month"),
        fmt::format("Set {} to {}.", file.keys().name("date_order"), list_quoted(names, "or")));
  }
  if (found.short_years > 0) {
    file.keys().scenario().remark(
        fmt::format("{}: the two-digit years of {} were read as 1969 to 2068, in the order {}.", cells.name(),
                    count_of(found.short_years, "row"), order_names.at(first.order)));
  }
  std::vector<double> days;
  for (const chrono::sys_days date : first.dates)
    days.push_back(static_cast<double>(date.time_since_epoch().count()));
  warn_of_stray_times(file, column, days, 2 * 365);
  return std::move(first.dates);
}

void warn_of_stray_times(const DataFile& file, std::size_t column, const std::vector<double>& times,
                         double least_gap) {
  if (times.size() < 4) return;
  std::vector<double> sorted = times;
  const auto few = static_cast<std::ptrdiff_t>(std::max<std::size_t>(times.size() / 10, 1));
  std::ranges::nth_element(sorted, sorted.begin() + few);
  const double low = sorted[static_cast<std::size_t>(few)];
  std::ranges::nth_element(sorted, sorted.end() - 1 - few);
  const double high = sorted.end()[-1 - few];
  const double reach = std::max(2 * (high - low), least_gap);
  const auto is_stray = [&](double time) { return time < low - reach || time > high + reach; };
  const auto first = std::ranges::find_if(times, is_stray);
  if (first == times.end()) return;
  file.keys().scenario().caution(
      fmt::format("{} lies far from all the rest (rows like it: {}), and is used with the time between. If "
                  "it stands for an unknown date, correct or remove it.",
                  file.cells().describe(static_cast<std::size_t>(first - times.begin()), column),
                  std::ranges::count_if(times, is_stray)));
}

}  // namespace cramer
