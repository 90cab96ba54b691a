#include "input/tables/number_column.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "input/text/numerals.hpp"
#include "input/text/text.hpp"
#include "numerics/constants.hpp"

namespace cramer {
namespace {

/// More cells than this that read under one mark only are no slips of the pen.
std::size_t most_slips(std::size_t rows) { return std::max<std::size_t>(3, rows / 20); }

/// NaN for a cell that does not read. Empty once more than `most_failures` have not.
std::vector<double> read_under(const DataCells& cells, std::size_t column, char mark, std::size_t& failures,
                               std::size_t most_failures) {
  std::vector<double> values;
  values.reserve(cells.rows());
  failures = 0;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    const std::optional<double> value = parse_numeral(cells.cell(row, column), mark);
    if (!value && ++failures > most_failures) return {};
    values.push_back(value.value_or(not_a_number) + 0.0);
  }
  return values;
}

std::string_view remedy_for(std::string_view cell, bool allow_empty) {
  if (cell.ends_with('+')) return "An open class cannot be read; give the values that it holds.";
  if (allow_empty) return "Leave an unknown cell empty, and write 0 for nothing.";
  return is_dash(cell) ? "Write 0 for nothing, or remove the row." : "Correct the cell, or remove its row.";
}

bool is_whole(double value) { return value == std::floor(value); }

/// Like 15,40: one mark, with the digits before it that a group of thousands could have.
bool could_be_mistyped_group(std::string_view cell) {
  const std::size_t first = cell.find_first_of("0123456789");
  const std::size_t mark = cell.find_first_not_of("0123456789", first);
  return mark != std::string_view::npos && mark - first <= 3 && cell[first] != '0' &&
         cell.find_first_of(".,") == mark && cell.find_last_of(".,") == mark;
}

bool ends_in_zero(std::string_view cell) { return cell[cell.find_last_of("0123456789")] == '0'; }

}  // namespace

NumberColumn::NumberColumn(const DataCells& cells, std::size_t column, const Section& data)
    : cells_(cells), column_(column), data_(data) {
  if (cells.holds_numbers(column)) {
    by_point_.resize(cells.rows());
    for (std::size_t row = 0; row < cells.rows(); ++row) by_point_[row] = cells.number(row, column) + 0.0;
    return;
  }
  std::size_t point_failures = 0;
  std::size_t comma_failures = 0;
  if (data.has("decimal")) {
    mark_ = data.choice("decimal", {".", ","}) == 0 ? '.' : ',';
    (mark_ == '.' ? by_point_ : by_comma_) = read_under(cells, column, mark_, point_failures, cells.rows());
    return;
  }
  by_point_ = read_under(cells, column, '.', point_failures, cells.rows());
  bool marked = false;
  for (std::size_t row = 0; row < cells.rows() && !marked; ++row)
    marked = cells.cell(row, column).find_first_of(".,") != std::string_view::npos;
  if (marked)
    by_comma_ = read_under(cells, column, ',', comma_failures, point_failures + most_slips(cells.rows()));
  if (by_comma_.empty()) return;
  if (comma_failures < point_failures) mark_ = ',';
  if (comma_failures != point_failures) return;
  // With as many cells for each mark, the first that tells has the say.
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    if (std::isnan(by_point_[row]) == std::isnan(by_comma_[row])) continue;
    mark_ = std::isnan(by_point_[row]) ? ',' : '.';
    return;
  }
}

bool NumberColumn::is_ambiguous(std::size_t row) const {
  return std::islessgreater(by_point_[row], by_comma_[row]);
}

bool NumberColumn::decides(std::size_t row) const {
  return std::isnan(by_point_[row]) != std::isnan(by_comma_[row]);
}

/// The decimal mark under which an ambiguous cell, such as 1,200, counts thousands.
char NumberColumn::thousands_mark(std::size_t row) const {
  return std::abs(by_point_[row]) > std::abs(by_comma_[row]) ? '.' : ',';
}

/// A point in a comma-separated file or a bare list is as plain as a file gets.
bool NumberColumn::is_plain() const {
  return mark_ == '.' && (cells_.delimiter() == ',' || cells_.delimiter() == 0);
}

std::string NumberColumn::ask_for_mark() const {
  return fmt::format(R"(Set {} to "." or "," for the decimal mark.)", data_.name("decimal"));
}

/// One "15,40" among "1,200" and "2,300" must not make thousands into units. True decimals come in one
/// length, or in any length and then without closing zeros.
void NumberColumn::refuse_mistyped_groups(const std::vector<std::size_t>& ambiguous,
                                          const std::vector<std::size_t>& deciding) const {
  const auto any = [&](const std::vector<std::size_t>& rows, bool (*test)(std::string_view)) {
    return std::ranges::any_of(rows, [&](std::size_t row) { return test(cells_.cell(row, column_)); });
  };
  if (thousands_mark(ambiguous.front()) == mark_ || is_plain() || deciding.size() >= ambiguous.size() ||
      deciding.size() > most_slips(cells_.rows()) ||
      any(deciding, [](std::string_view cell) { return !could_be_mistyped_group(cell); }))
    return;
  if (deciding.size() > 1 && 30 * deciding.size() > ambiguous.size() && !any(ambiguous, ends_in_zero) &&
      !any(deciding, ends_in_zero))
    return;
  BadCells odd(cells_);
  for (const std::size_t row : deciding) {
    odd.add(
        row, column_,
        fmt::format("would make {} and {} like it decimals, where they may be thousands.",
                    quote(cells_.cell(ambiguous.front(), column_)), count_of(ambiguous.size() - 1, "cell")));
  }
  odd.refuse(
      fmt::format(R"(Correct it or, if they are decimals, set {} to "{}".)", data_.name("decimal"), mark_));
}

void NumberColumn::resolve_ambiguity(Range range) {
  std::vector<std::size_t> ambiguous;
  std::vector<std::size_t> deciding;
  for (std::size_t row = 0; row < by_comma_.size() && !by_point_.empty(); ++row) {
    if (is_ambiguous(row)) ambiguous.push_back(row);
    if (decides(row)) deciding.push_back(row);
  }
  if (ambiguous.empty()) return;
  const std::size_t row = ambiguous.front();
  const char thousands = thousands_mark(row);
  const std::vector<double>& as_decimals = thousands == '.' ? by_comma_ : by_point_;
  const std::string_view currency = currency_of(cells_.cell(row, column_));
  const bool agree =
      std::ranges::all_of(ambiguous, [&](std::size_t other) { return thousands_mark(other) == thousands; });
  if (!deciding.empty()) {
    refuse_mistyped_groups(ambiguous, deciding);
    if (is_plain() && thousands == ',') return;
  } else if (agree && range.whole && !std::ranges::all_of(ambiguous, [&](std::size_t other) {
               return is_whole(as_decimals[other]);
             })) {
    mark_ = thousands;
  } else if (agree && !currency.empty()) {
    // Money has no three decimals, and dollars and pounds are written with a point.
    mark_ = currency == "$" || currency == "\u00A3" ? '.' : thousands;
  } else if (!agree || thousands == '.' || !is_plain()) {
    cells_.fail(row, column_,
                fmt::format("could be {} or {}, and no other cell of the column tells which.", by_point_[row],
                            by_comma_[row]),
                ask_for_mark());
  }
  data_.scenario().remark(fmt::format("{} was read as {}, not as {}; {} in all could be read both ways. {}",
                                      cells_.describe(row, column_), guess()[row],
                                      (mark_ == '.' ? by_comma_ : by_point_)[row],
                                      count_of(ambiguous.size(), "row"), ask_for_mark()));
}

void NumberColumn::warn_of_currencies() const {
  std::map<std::string_view, std::size_t> rows;
  for (std::size_t row = 0; row < cells_.rows(); ++row) {
    if (const std::string_view currency = currency_of(cells_.cell(row, column_));
        !currency.empty() && !std::isnan(guess()[row]))
      ++rows[currency];
  }
  if (rows.size() < 2) return;
  std::vector<std::string> counts;
  for (const auto& [currency, count] : rows)
    counts.push_back(fmt::format("{} in {}", currency, count_of(count, "row")));
  data_.scenario().caution(
      fmt::format("{}: the column {} mixes currencies ({}), and all are taken at par. Convert them to one.",
                  cells_.name(), quote(cells_.header()[column_]), fmt::join(counts, ", ")));
}

NumberColumn::Settled NumberColumn::settle(Range range, bool allow_empty, BadCells& bad) && {
  resolve_ambiguity(range);
  if (!cells_.holds_numbers(column_)) warn_of_currencies();
  Settled settled{std::move(mark_ == '.' ? by_point_ : by_comma_), {}};
  for (std::size_t row = 0; row < settled.values.size(); ++row) {
    const double value = settled.values[row];
    if (range.holds(value)) continue;
    const std::string_view cell = cells_.cell(row, column_);
    std::string_view remedy = "Correct the cell, or remove its row.";
    if (!std::isnan(value)) {
      bad.add(row, column_, fmt::format("must be {}.", range.describe(value)));
    } else if (allow_empty && (is_missing(cell) || is_dash(cell))) {
      continue;
    } else if (is_numeral(cell)) {
      bad.add(row, column_,
              data_.has("decimal")
                  ? fmt::format("does not use the decimal mark of {}.", data_.name("decimal"))
                  : "uses another decimal mark than the rest of the column.");
      remedy = "Write the whole column in one way.";
    } else {
      bad.add(row, column_, "is not a number.");
      remedy = remedy_for(cell, allow_empty);
    }
    if (settled.remedy.empty()) settled.remedy = remedy;
  }
  return settled;
}

}  // namespace cramer
