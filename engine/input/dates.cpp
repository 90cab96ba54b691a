#include "input/dates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "input/text.hpp"

namespace cramer {
namespace {

namespace chrono = std::chrono;

/// A number with its count of digits, or a month's name, which has none.
struct Token {
  int value;
  std::size_t digits;
};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// 1 to 12 for a month; 0 for a word that says nothing, such as a weekday; -1 for any other.
int meaning_of(std::string_view word) {
  static const Keys months{"january", "february", "march",     "april",   "may",      "june",
                           "july",    "august",   "september", "october", "november", "december"};
  static const Keys weekdays{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
  static const Keys fillers{"st", "nd", "rd", "th", "of", "t"};
  const std::string folded = fold(word);
  const auto abbreviates = [&](std::string_view name) {
    return folded.size() >= 3 && name.starts_with(folded);
  };
  if (const auto month = std::ranges::find_if(months, abbreviates); month != months.end())
    return static_cast<int>(month - months.begin()) + 1;
  return std::ranges::any_of(weekdays, abbreviates) || std::ranges::count(fillers, folded) > 0 ? 0 : -1;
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

}  // namespace

std::vector<chrono::sys_days> read_dates(const DataFile& file, std::string_view role) {
  const std::size_t column = file.column(role);
  const Csv& csv = file.csv();
  const bool stated = file.keys().has("date_order");
  const std::size_t first_order = file.keys().choice_or_first("date_order", {"dmy", "mdy", "ymd"});
  std::array<std::vector<chrono::sys_days>, 2> readings;
  bool short_years = false;
  for (std::size_t row = 0; row < file.rows(); ++row) {
    const std::vector<Token> tokens = tokenise(csv.cell(row, column));
    short_years = short_years || (tokens.size() == 3 && tokens[0].digits < 4 && tokens[2].digits < 4);
    const std::array dates{interpret(tokens, first_order), stated ? std::nullopt : interpret(tokens, 1)};
    for (std::size_t i = 0; i < 2; ++i) {
      if (const auto& date = dates.at(i); date && readings.at(i).size() == row)
        readings.at(i).push_back(*date);
    }
    if (readings[0].size() > row || readings[1].size() > row) continue;
    csv.fail(row, column,
             dates[0] || dates[1] ? "puts day and month in another order than the rows above it."
                                  : "is not a date.",
             "Write it like 1990-04-23.");
  }
  if (short_years) file.keys().scenario().remark("Two-digit years were read as 1969 to 2068.");
  if (readings[0].size() < file.rows()) return readings[1];
  if (readings[1].size() == file.rows() && readings[0] != readings[1]) {
    csv.fail(
        static_cast<std::size_t>(std::ranges::mismatch(readings[0], readings[1]).in1 - readings[0].begin()),
        column, "could have the day or the month first, and no other cell of the column tells which.",
        fmt::format(R"(Set {} to "dmy" or "mdy".)", file.keys().name("date_order")));
  }
  return readings[0];
}

}  // namespace cramer
