#include "input/tables/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "input/text/text.hpp"

namespace cramer {
namespace {

using namespace std::string_view_literals;

// How far a total may be off at the most, since its rows may be shown rounded. Without a mark it must be
// closer.
constexpr double marked_tolerance = 2e-3;
constexpr double unmarked_tolerance = 1e-4;

bool is_total_word(std::string_view word) {
  constexpr std::array words{"total"sv,     "totals"sv,         "subtotal"sv, "sum"sv,    "all"sv,
                             "overall"sv,   "average"sv,        "mean"sv,     "summe"sv,  "gesamt"sv,
                             "insgesamt"sv, "gesamtergebnis"sv, "totale"sv,   "totaal"sv, "totalt"sv,
                             "totaux"sv,    "somme"sv,          "suma"sv,     "summa"sv};
  return std::ranges::any_of(words, [&](std::string_view known) {
    return std::ranges::equal(word, known, [](char a, char b) { return (a | 0x20) == b; });
  });
}

bool agrees(double value, double sum, double tolerance) {
  return sum != 0 && std::abs(value - sum) <= tolerance * std::abs(sum);
}

double amount_of(std::span<const double> values, std::size_t row) {
  return std::isnan(values[row]) ? 0 : values[row];
}

/// The place of a number's last decimal: 1 for a whole number, 0.01 for cents.
double last_place(double value) {
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}) {
    if (std::abs(value * scale - std::round(value * scale)) <= 1e-13 * std::abs(value * scale))
      return 1 / scale;
  }
  return 1e-9 * std::abs(value);
}

/// How far rounding the rows can move their sum, judged from the first few.
double rounding_of(std::span<const double> values) {
  double place = 1;
  for (std::size_t row = 0; row < std::min<std::size_t>(values.size(), 100); ++row)
    place = std::min(place, last_place(amount_of(values, row)));
  return place * std::sqrt(static_cast<double>(values.size()));
}

/// A row that does not call itself a total must be one to its last digits.
bool only_rounded(double value, double sum, double rounding) {
  return std::abs(value - sum) <= rounding + last_place(value) / 2 + 1e-12 * std::abs(sum);
}

/// What sets a row apart from the data.
struct Mark {
  std::size_t row;
  std::optional<std::size_t> word;  ///< The column that says "total".
  bool odd = false;                 ///< It lacks what most rows have in the first column or in one in use.
};

enum class Content : std::uint8_t { none, number, text };

Content content_of(const DataCells& cells, std::size_t row, std::size_t column) {
  if (cells.holds_numbers(column))
    return std::isnan(cells.number(row, column)) ? Content::none : Content::number;
  const std::string_view cell = cells.cell(row, column);
  if (cell.empty()) return Content::none;
  return std::ranges::any_of(cell, is_digit) ? Content::number : Content::text;
}

std::vector<Mark> find_marks(const DataCells& cells, const std::vector<Amounts>& amounts,
                             std::vector<std::size_t> keys) {
  std::vector<std::size_t> labels;
  for (std::size_t column = 0; column < cells.header().size(); ++column) {
    if (std::ranges::count(amounts, column, &Amounts::column) == 0) labels.push_back(column);
  }
  if (!labels.empty() && labels.front() == 0) keys.push_back(0);
  // What most of the first rows have in each key column.
  std::vector<Content> usual;
  const std::size_t sample = std::min<std::size_t>(cells.rows(), 1000);
  for (const std::size_t column : keys) {
    std::array<std::size_t, 3> counts{};
    for (std::size_t row = 0; row < sample; ++row)
      ++counts.at(static_cast<std::size_t>(content_of(cells, row, column)));
    usual.push_back(static_cast<Content>(std::ranges::max_element(counts) - counts.begin()));
  }

  std::vector<Mark> marks;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    Mark mark{row, {}};
    for (const std::size_t column : labels) {
      if (!mark.word && !cells.holds_numbers(column) && names_total(cells.cell(row, column)))
        mark.word = column;
    }
    for (std::size_t k = 0; k < keys.size(); ++k) {
      const Content own = content_of(cells, row, keys[k]);
      mark.odd = mark.odd || (own != usual[k] && usual[k] != Content::none && own != Content::number);
    }
    if (mark.word || mark.odd) marks.push_back(mark);
  }
  return marks;
}

/// The marked rows that are the sum of all others, of those next to them, or together of all unmarked ones.
void add_marked_totals(std::span<const double> values, const std::vector<Mark>& marks,
                       std::set<std::size_t>& found) {
  // Run k holds the rows between mark k - 1 and mark k.
  std::vector<double> runs(marks.size() + 1);
  double marked = 0;
  for (std::size_t row = 0, k = 0; row < values.size(); ++row) {
    const bool is_mark = k < marks.size() && marks[k].row == row;
    (is_mark ? marked : runs[k]) += amount_of(values, row);
    k += is_mark ? 1 : 0;
  }
  double plain = 0;
  for (const double run : runs) plain += run;

  const double rounding = rounding_of(values);
  std::vector<std::size_t> others;
  std::vector<std::size_t> subtotals;
  double others_sum = 0;
  for (std::size_t k = 0; k < marks.size(); ++k) {
    const double value = values[marks[k].row];
    // Of many rows called "total loss", one may well come near such a sum.
    const auto is_sum = [&](double sum) {
      return agrees(value, sum, marked_tolerance) &&
             ((marks[k].word && marks.size() <= 10) || only_rounded(value, sum, rounding));
    };
    if (values.size() > 2 && (is_sum(plain) || is_sum(plain + marked - value))) {
      found.insert(marks[k].row);
      continue;
    }
    others.push_back(marks[k].row);
    others_sum += amount_of(values, marks[k].row);
    if (is_sum(runs[k]) || is_sum(runs[k + 1])) subtotals.push_back(marks[k].row);
  }
  // One row among many called "total loss" may equal its neighbour, but subtotals come as a set.
  if (others.size() >= 2 && agrees(others_sum, plain, 1e-7)) found.insert(others.begin(), others.end());
  if (subtotals.size() >= 2 && 5 * subtotals.size() >= 4 * others.size())
    found.insert(subtotals.begin(), subtotals.end());
}

/// A row without a mark that is the sum of all others. In a short column of small numbers that may be chance.
void add_unmarked_total(const DataCells& cells, std::span<const double> values, Totals& totals) {
  double sum = 0;
  std::size_t nonzero = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    sum += amount_of(values, row);
    nonzero += amount_of(values, row) != 0 ? 1U : 0U;
  }
  for (std::size_t row = 0; row < values.size() && nonzero > 2; ++row) {
    const double others = sum - values[row];
    if (!agrees(values[row], others, unmarked_tolerance) ||
        !only_rounded(values[row], others, rounding_of(values)))
      continue;
    const bool well_placed = (row + 1 == cells.rows() && nonzero > 3) || (row == 0 && nonzero > 4);
    const std::string digits = fmt::format("{:.9e}", std::abs(values[row]));
    const bool many_digits = digits.find_first_not_of('0', 3) < digits.find('e');
    if (many_digits || (well_placed && std::abs(values[row]) >= 100)) {
      totals.rows.push_back(row);
    } else if (nonzero > 3) {
      totals.doubtful = row;
    }
    return;
  }
}

/// A summary that is no sum, such as an average or the total of filtered rows, would pass for an observation.
void refuse_other_summaries(const DataCells& cells, const std::vector<Mark>& marks,
                            const std::set<std::size_t>& found, std::string_view escape) {
  for (const Mark& mark : marks) {
    if (!mark.word || found.contains(mark.row) || cells.rows() < 2 ||
        (mark.row > 0 && mark.row + 3 < cells.rows()))
      continue;
    const std::string_view cell = cells.cell(mark.row, *mark.word);
    const std::string word = fold(cell.substr(0, cell.find(':')));
    const bool plainly = word == "grand_total" || (is_total_word(word) && word != "all");
    const auto namesakes = std::ranges::count_if(
        marks, [&](const Mark& other) { return cells.cell(other.row, *mark.word) == cell; });
    if (namesakes == 1 && (plainly || mark.odd)) {
      cells.fail(mark.row, *mark.word,
                 "looks like the label of a row of totals, but the row is not the sum of the others.",
                 fmt::format("Remove the row. {}", escape));
    }
  }
}

}  // namespace

bool names_total(std::string_view cell) {
  const std::size_t end = cell.find_last_not_of(" :*.)") + 1;
  cell = cell.substr(0, end);
  if (cell.size() < 3 || cell.size() > 40) return false;
  const auto first = static_cast<std::size_t>(std::ranges::find_if_not(cell, is_letter) - cell.begin());
  std::size_t last = 0;
  while (last < cell.size() && is_letter(cell[cell.size() - 1 - last])) ++last;
  return (first >= 3 && is_total_word(cell.substr(0, first))) ||
         (last >= 3 && is_total_word(cell.substr(cell.size() - last)));
}

Totals find_totals(const DataCells& cells, const std::vector<Amounts>& amounts,
                   const std::vector<std::size_t>& keys, std::string_view escape) {
  const std::vector<Mark> marks = find_marks(cells, amounts, keys);
  std::set<std::size_t> found;
  for (const Amounts& column : amounts) {
    if (!marks.empty()) add_marked_totals(column.values, marks, found);
  }
  refuse_other_summaries(cells, marks, found, escape);
  Totals totals{{found.begin(), found.end()}, {}};
  for (const Amounts& column : amounts) {
    if (totals.rows.empty() && column.telling) add_unmarked_total(cells, column.values, totals);
  }
  return totals;
}

}  // namespace cramer
