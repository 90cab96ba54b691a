#include "input/tables/periods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "inference/regression/design.hpp"
#include "input/tables/dates.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

namespace chrono = std::chrono;

using Times = std::vector<std::int64_t>;

/// A label as its numbers and the words between them.
struct Parts {
  struct Number {
    std::int64_t value;
    std::size_t digits;  ///< 0 for a month's name.
    char before;         ///< The letter just in front, in lower case, or 0.
  };

  std::vector<Number> numbers;
  std::vector<std::string> words;

  explicit Parts(std::string_view label) {
    const std::string text = fold(label);
    for (std::size_t at = 0; at < text.size();) {
      const bool number = is_digit(text[at]);
      std::size_t end = at;
      while (end < text.size() && (number ? is_digit(text[end]) : is_letter(text[end]))) ++end;
      std::string run = text.substr(at, end - at);
      if (number) {
        numbers.push_back({std::stoll(run.substr(0, 9)), run.size(),
                           at > 0 && is_letter(text[at - 1]) ? text[at - 1] : '\0'});
      } else if (const int month = month_named(run); month > 0) {
        numbers.push_back({month, 0, 0});
      } else if (!run.empty() && run != "st" && run != "nd" && run != "rd" && run != "th") {
        if (run.size() > 1 && run.ends_with('s')) run.pop_back();
        words.push_back(run);
      }
      at = std::max(end, at + 1);
    }
  }

  [[nodiscard]] bool has_word(std::string_view word) const { return std::ranges::count(words, word) > 0; }
};

/// Two-digit years that pass from 99 to 00.
void mend_centuries(Times& years) {
  Times sorted = years;
  std::ranges::sort(sorted);
  const auto gap =
      std::ranges::adjacent_find(sorted, [](std::int64_t a, std::int64_t b) { return b - a > 50; });
  if (sorted.back() > 99 || gap == sorted.end()) return;
  for (std::int64_t& year : years) year += year <= *gap ? 100 : 0;
}

/// A year and its part, in either order; or a year and the next, as in 2018/19.
Times by_year_and_part(const std::vector<Parts>& labels) {
  const auto all = [&](auto test) { return std::ranges::all_of(labels, test); };
  const auto is_part = [&](std::size_t k) {
    return all([&](const Parts& label) {
      const Parts::Number own = label.numbers[k];
      const Parts::Number other = label.numbers[1 - k];
      return own.digits == 0 || (own.digits <= 2 && other.digits == 4) ||
             (own.digits == 1 && other.digits == 2);
    });
  };
  const bool spans = all([](const Parts& label) {
    return label.numbers[1].digits >= 2 && (label.numbers[0].value + 1 - label.numbers[1].value) % 100 == 0;
  });
  if (!spans && !is_part(0) && !is_part(1)) return {};
  const std::size_t part = spans || is_part(1) ? 1 : 0;
  Times times;
  std::int64_t parts = 0;
  for (const Parts& label : labels) {
    times.push_back(label.numbers[1 - part].value);
    parts = std::max(parts, label.numbers[part].value);
  }
  mend_centuries(times);
  if (spans) return times;
  const Parts& first = labels.front();
  if (first.has_word("q") || first.has_word("quarter")) {
    parts = std::max<std::int64_t>(parts, 4);
  } else if (first.has_word("w") || first.has_word("week")) {
    parts = std::max<std::int64_t>(parts, 52);
  } else if (parts > 4 || labels.front().numbers[part].digits != 1) {
    parts = std::max<std::int64_t>(parts, 12);
  }
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = times[i] * parts + labels[i].numbers[part].value;
  return times;
}

/// From 1, in steps of the greatest common divisor. Empty if two are equal.
std::vector<double> places_of(const Times& times) {
  Times sorted = times;
  std::ranges::sort(sorted);
  if (times.empty() || std::ranges::adjacent_find(sorted) != sorted.end()) return {};
  std::int64_t step = 0;
  for (const std::int64_t time : times) step = std::gcd(step, time - sorted.front());
  std::vector<double> places;
  for (const std::int64_t time : times) {
    const std::int64_t steps = step == 0 ? 0 : (time - sorted.front()) / step;
    places.push_back(static_cast<double>(steps + 1));
  }
  return places;
}

/// In months, if all dates are the same day of their month or its last.
std::vector<double> places_by_month(const Dates& dates) {
  Times months;
  bool same_day = true;
  bool month_ends = true;
  for (const chrono::sys_days day : dates) {
    const chrono::year_month_day date(day);
    same_day = same_day && date.day() == chrono::year_month_day(dates.front()).day();
    month_ends = month_ends && chrono::year_month_day(day + chrono::days(1)).day() == chrono::day(1);
    months.push_back(std::int64_t{12} * static_cast<int>(date.year()) + static_cast<unsigned>(date.month()));
  }
  return same_day || month_ends ? places_of(months) : std::vector<double>();
}

std::vector<double> places_by_rank(const Dates& dates) {
  Dates sorted = dates;
  std::ranges::sort(sorted);
  Times ranks;
  for (const chrono::sys_days day : dates)
    ranks.push_back(std::ranges::lower_bound(sorted, day) - sorted.begin());
  return places_of(ranks);
}

/// Where the dates read in several ways, the one that falls on a grid of months is meant, or all give one
/// order.
std::vector<double> places_by_date(const Labels& labels, const DataFile& file, std::size_t column) {
  const std::vector<Dates> readings = readings_as_dates(labels.names, file.keys());
  std::vector<std::vector<double>> on_grid;
  std::vector<std::vector<double>> ranked;
  for (const Dates& dates : readings) {
    if (std::vector<double> places = places_by_month(dates); !places.empty())
      on_grid.push_back(std::move(places));
    ranked.push_back(places_by_rank(dates));
  }
  const std::vector<std::vector<double>>& candidates = on_grid.empty() ? ranked : on_grid;
  if (candidates.empty()) return {};
  // This refuses the column, with the cell and the remedy.
  if (std::ranges::count(candidates, candidates.front()) < std::ssize(candidates)) read_dates(file, column);
  return candidates.front();
}

}  // namespace

std::vector<double> places_by_pattern(const std::vector<std::string>& labels) {
  const std::vector<Parts> parts(labels.begin(), labels.end());
  const std::size_t numbers = parts.front().numbers.size();
  if (std::ranges::any_of(parts, [&](const Parts& label) {
        return label.numbers.size() != numbers || label.words != parts.front().words;
      }))
    return {};
  if (numbers == 2) return places_of(by_year_and_part(parts));
  // Months without a year may begin anywhere.
  if (numbers != 1 || parts.front().numbers.front().digits == 0) return {};
  Times times;
  for (const Parts& label : parts) times.push_back(label.numbers.front().value);
  if (std::ranges::all_of(parts, [](const Parts& label) {
        return label.numbers.front().digits == 2 && label.numbers.front().before != 0;
      }))
    mend_centuries(times);
  return places_of(times);
}

std::string telling_letters(std::string_view label) {
  static const Keys units{"m", "mo",  "month",       "mth", "y",   "yr",  "year",   "q", "quarter",
                          "d", "dev", "development", "dy",  "lag", "age", "period", "x"};
  std::string letters;
  if (is_numeral(label)) return letters;
  for (const std::string& word : Parts(label).words)
    letters += std::ranges::count(units, word) > 0 ? "" : word;
  return letters;
}

Periods read_periods(const DataFile& file, std::size_t column) {
  const Labels labels = read_labels(file, column);
  if (!labels.numbers.empty()) return {labels, labels.numbers};
  std::vector<double> places = places_by_date(labels, file, column);
  if (places.empty()) places = places_by_pattern(labels.names);
  const bool by_time = !places.empty();
  std::vector<std::size_t> order = first_positions(labels.names.size());
  for (std::size_t i = 0; !by_time && i < order.size(); ++i) places.push_back(static_cast<double>(i + 1));
  std::ranges::sort(order, {}, [&](std::size_t i) { return places[i]; });
  Periods periods{labels.reordered(order), select(places, order)};
  file.keys().scenario().remark(fmt::format(
      "{}: the {} of the column {}, in {}, are numbered {}, from 1 for {} to {} for {}.", file.cells().name(),
      count_of(order.size(), "period"), quote(file.cells().header()[column]), count_of(file.rows(), "row"),
      by_time ? "in order of time" : "in the order in which they first appear", quote(periods.names.front()),
      periods.places.back(), quote(periods.names.back())));
  return periods;
}

}  // namespace cramer
