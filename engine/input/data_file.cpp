#include "input/data_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "cramer/input_error.hpp"
#include "input/numerals.hpp"
#include "input/text.hpp"
#include "model/constants.hpp"

namespace cramer {
namespace {

std::vector<std::string> names_for(const Section& data, std::string_view role) {
  return data.has(role) ? data.texts(role) : std::vector{std::string(role)};
}

Csv open_csv(const Section& data, const Keys& roles, const Keys& options, const Keys& hints) {
  Keys keys{"file", "decimal"};
  keys.insert(keys.end(), roles.begin(), roles.end());
  keys.insert(keys.end(), options.begin(), options.end());
  data.allow(keys);
  std::vector<std::string> wanted(hints.begin(), hints.end());
  for (const std::string_view role : roles) {
    if (!data.is_number(role)) std::ranges::copy(names_for(data, role), std::back_inserter(wanted));
  }
  const std::string file = data.text("file");
  return {data.scenario().read_data(file, data.place("file")), data.scenario().locate(file).string(), wanted};
}

/// Empty, or as R, pandas and spreadsheets write a missing value.
bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 5> marks{"", "NA", "NaN", "N/A", "#N/A"};
  return std::ranges::count(marks, cell) > 0;
}

std::string_view remedy_for(std::string_view cell, bool allow_empty) {
  if (cell.ends_with('+')) return "An open class cannot be read; give the values that it holds.";
  return allow_empty ? "Leave an unknown cell empty, and write 0 for nothing."
                     : "Correct the cell, or remove its row.";
}

bool has_leading_zero(std::string_view name) {
  return name.size() > 1 && name[0] == '0' && is_digit(name[1]);
}

/// A column under one decimal mark, up to its first unreadable cell.
std::vector<double> read_until_failure(const Csv& csv, std::size_t column, char decimal, bool allow_empty) {
  std::vector<double> values;
  values.reserve(csv.rows());
  for (std::size_t row = 0; row < csv.rows(); ++row) {
    const std::string_view cell = csv.cell(row, column);
    const std::optional<double> value =
        allow_empty && is_missing(cell) ? not_a_number : parse_numeral(cell, decimal);
    if (!value) break;
    values.push_back(*value + 0.0);
  }
  return values;
}

}  // namespace

DataFile::DataFile(const Section& data, const Keys& roles, const Keys& options, const Keys& hints)
    : data_(data), csv_(open_csv(data, roles, options, hints)) {}

bool DataFile::has(std::string_view role) const { return data_.has(role) || csv_.find(role); }

std::vector<std::size_t> DataFile::columns(std::string_view role) const {
  std::vector<std::size_t> found;
  for (const std::string& name : names_for(data_, role)) {
    if (const std::optional<std::size_t> column = csv_.find(name)) {
      found.push_back(*column);
      continue;
    }
    std::vector<std::string> quoted;
    std::ranges::transform(csv_.header(), std::back_inserter(quoted), quote);
    const Keys names(quoted.begin(), quoted.begin() + std::min<std::ptrdiff_t>(std::ssize(quoted), 30));
    data_.fail(role,
               fmt::format("there is no column {} in the header at {}.", quote(name), csv_.header_place()),
               fmt::format("Set {} to {}.", data_.name(role), list_words(names, "or")));
  }
  if (rows() == 0)
    throw InputError(csv_.header_place(), "there are no rows below this header.",
                     "Add a row for each observation.");
  return found;
}

std::size_t DataFile::column(std::string_view role) const {
  const std::vector<std::size_t> found = columns(role);
  if (found.size() > 1)
    data_.fail(role, fmt::format("{} names {} columns.", data_.name(role), found.size()), "Name one.");
  return found.front();
}

/// The decimal mark is the one under which the whole column reads.
std::vector<double> DataFile::read_numbers(std::size_t column, bool allow_empty) const {
  const bool stated = data_.has("decimal");
  const char first_mark = data_.choice_or_first("decimal", {".", ","}) == 0 ? '.' : ',';
  std::vector<double> first = read_until_failure(csv_, column, first_mark, allow_empty);
  std::vector<double> second =
      stated ? std::vector<double>() : read_until_failure(csv_, column, ',', allow_empty);

  if (const std::size_t row = std::max(first.size(), second.size()); row < rows()) {
    const std::string_view cell = csv_.cell(row, column);
    if (parse_numeral(cell, '.') || parse_numeral(cell, ',')) {
      csv_.fail(row, column,
                stated ? fmt::format("does not use the decimal mark of {}.", data_.name("decimal"))
                       : "uses another decimal mark than the rows above it.",
                "Write the whole column in one way.");
    }
    csv_.fail(row, column, "is not a number.", remedy_for(cell, allow_empty));
  }
  if (first.size() < rows()) return second;
  if (second.size() < rows()) return first;

  const auto same = [](double a, double b) { return a == b || std::isnan(a); };
  const auto row = static_cast<std::size_t>(std::ranges::mismatch(first, second, same).in1 - first.begin());
  if (row == rows()) return first;
  const std::string remedy =
      fmt::format(R"(Set {} to "." or "," for the decimal mark.)", data_.name("decimal"));
  // A point in a comma-separated file or a bare list is as plain as a file gets.
  if (first[row] * first[row] > second[row] * second[row] ||
      (csv_.delimiter() != ',' && csv_.delimiter() != 0)) {
    csv_.fail(row, column,
              fmt::format("could be {} or {}, and no other cell of the column tells which.", first[row],
                          second[row]),
              remedy);
  }
  data_.scenario().remark(fmt::format("In the column {}, {} was read as {}, not as {}. {}",
                                      quote(csv_.header()[column]), quote(csv_.cell(row, column)), first[row],
                                      second[row], remedy));
  return first;
}

std::vector<double> DataFile::numbers(std::size_t column, Range range, bool allow_empty) const {
  std::vector<double> values = read_numbers(column, allow_empty);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row]) || range.holds(values[row])) continue;
    csv_.fail(row, column, fmt::format("must be {}.", range.describe(values[row])),
              "Correct the cell, or remove its row.");
  }
  return values;
}

std::vector<double> DataFile::numbers_or_constant(std::string_view role, Range range) const {
  return data_.is_number(role) ? std::vector<double>(rows(), data_.number(role, range))
                               : numbers(role, range);
}

Labels DataFile::labels(std::size_t column) const {
  Labels found;
  std::unordered_map<std::string_view, std::size_t> positions;
  found.rows.reserve(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view cell = csv_.cell(row, column);
    if (cell.empty()) csv_.fail(row, column, "needs a value.", "Fill it in, or remove its row.");
    const auto [position, is_new] = positions.try_emplace(cell, found.names.size());
    if (is_new) found.names.emplace_back(cell);
    found.rows.push_back(position->second);
  }
  // 1980 and 1980.0 are one label. 007 beside 7, 2020.10 beside 2020.1, and numbers too long for a double are
  // text.
  std::vector<std::pair<double, std::size_t>> values;
  std::vector<std::size_t> texts;
  for (std::size_t i = 0; i < found.names.size() && texts.size() < 2; ++i) {
    std::optional<double> value = parse_numeral(found.names[i], '.');
    if (!value) value = parse_numeral(found.names[i], ',');
    if (value && std::abs(*value) <= 1e15) {
      values.emplace_back(*value, i);
    } else {
      texts.push_back(i);
    }
  }
  if (texts.size() == 1 && values.size() > 2) {
    const auto row =
        static_cast<std::size_t>(std::ranges::find(found.rows, texts.front()) - found.rows.begin());
    data_.scenario().caution(
        fmt::format("{}: {} is the only label of {} that is not a number. Correct it if it is a slip.",
                    csv_.place(row), quote(found.names[texts.front()]), quote(csv_.header()[column])));
  }
  if (!texts.empty()) return found;
  std::ranges::sort(values);
  Labels sorted;
  std::vector<std::size_t> moved(values.size());
  for (const auto& [value, position] : values) {
    const bool padded = has_leading_zero(found.names[position]);
    if (sorted.numbers.empty() || sorted.numbers.back() != value) {
      sorted.numbers.push_back(value);
      sorted.names.push_back(padded ? found.names[position] : fmt::format("{}", value));
    } else if (padded || has_leading_zero(sorted.names.back()) || value != std::floor(value)) {
      return found;
    }
    moved[position] = sorted.numbers.size() - 1;
  }
  sorted.rows = std::move(found.rows);
  for (std::size_t& position : sorted.rows) position = moved[position];
  return sorted;
}

std::vector<double> read_losses(const Section& data) {
  const DataFile file(data, {"loss"}, {"above"});
  if (!data.has("above")) return file.numbers("loss", Range::non_negative());
  const double above = data.non_negative("above");
  std::vector<double> losses = file.numbers("loss", Range::any());
  const double largest = std::ranges::max(losses);
  const std::size_t dropped = std::erase_if(losses, [&](double loss) { return loss <= above; });
  if (losses.empty()) {
    data.fail("above", fmt::format("no loss is above {}; the largest is {}.", above, largest),
              fmt::format("Lower {}.", data.name("above")));
  }
  if (dropped > 0)
    data.scenario().remark(
        fmt::format("{} of the {} losses are above {} and are used.", losses.size(), file.rows(), above));
  return losses;
}

}  // namespace cramer
