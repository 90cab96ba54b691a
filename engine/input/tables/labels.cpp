#include "input/tables/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

bool has_leading_zero(std::string_view name) {
  return name.size() > 1 && name[0] == '0' && is_digit(name[1]);
}

/// 1980 and 1980.0 are one label. 007 beside 7, 2020.10 beside 2020.1, and numbers too long for a double are
/// text.
Labels in_numerical_order(Labels found, const DataFile& file, std::size_t column) {
  std::vector<std::pair<double, std::size_t>> values;
  std::vector<std::size_t> texts;
  for (std::size_t i = 0; i < found.names.size() && texts.size() < 2; ++i) {
    const std::optional<double> value = parse_numeral(found.names[i]);
    if (value && std::abs(*value) <= 1e15) {
      values.emplace_back(*value, i);
    } else {
      texts.push_back(i);
    }
  }
  if (texts.size() == 1 && values.size() > 2) {
    const auto row =
        static_cast<std::size_t>(std::ranges::find(found.rows, texts.front()) - found.rows.begin());
    file.keys().scenario().caution(fmt::format(
        "{}: {} is the only label of {} that is not a number. Correct it if it is a slip.",
        file.cells().place(row), quote(found.names[texts.front()]), quote(file.cells().header()[column])));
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

/// A name without its letter case, spacing, Latin accents and closing full stop.
std::string bare(std::string_view name) {
  constexpr std::string_view unaccented = "aaaaaaaceeeeiiiidnooooo/ouuuuyty";  // from U+00E0 on
  const std::string folded = fold(name);
  std::string plain;
  for (std::size_t i = 0; i < folded.size(); ++i) {
    const auto next = static_cast<unsigned char>(folded[i + 1]);
    if (folded[i] == '\xC3' && next >= 0xA0) {
      plain += unaccented[next - 0xA0U];
      ++i;
    } else if (folded[i] == '\xCC') {  // an accent as a character of its own
      ++i;
    } else if (folded[i] != '.' || i + 1 < folded.size()) {
      plain += folded[i];
    }
  }
  return plain;
}

void warn_of_twins(const Labels& labels, const DataFile& file, std::size_t column) {
  std::unordered_map<std::string, std::size_t> first_spelling;
  std::vector<std::size_t> original(labels.names.size());
  for (std::size_t i = 0; i < original.size(); ++i)
    original[i] = first_spelling.try_emplace(bare(labels.names[i]), i).first->second;
  const auto is_twin = [&](std::size_t label) { return original[label] != label; };
  const auto first = std::ranges::find_if(labels.rows, is_twin);
  if (first == labels.rows.end()) return;
  file.keys().scenario().caution(fmt::format(
      "{} differs from {} only in letter case, accents or spacing, and counts as another label (rows like "
      "it: {}). If they are one, spell them alike.",
      file.cells().describe(static_cast<std::size_t>(first - labels.rows.begin()), column),
      quote(labels.names[original[*first]]), std::ranges::count_if(labels.rows, is_twin)));
}

}  // namespace

Labels Labels::reordered(const std::vector<std::size_t>& order) const {
  Labels sorted{{}, rows, {}};
  std::vector<std::size_t> moved(order.size());
  for (const std::size_t position : order) {
    moved[position] = sorted.names.size();
    sorted.names.push_back(names[position]);
  }
  for (std::size_t& position : sorted.rows) position = moved[position];
  return sorted;
}

Labels read_labels(const DataFile& file, std::size_t column) {
  file.cells().refuse_errors(column);
  Labels found;
  std::unordered_map<std::string_view, std::size_t> positions;
  BadCells empty(file.cells());
  found.rows.reserve(file.rows());
  for (std::size_t row = 0; row < file.rows(); ++row) {
    const std::string_view cell = file.cells().cell(row, column);
    if (cell.empty()) empty.add(row, column, "needs a value.");
    const auto [position, is_new] = positions.try_emplace(cell, found.names.size());
    if (is_new) found.names.emplace_back(cell);
    found.rows.push_back(position->second);
  }
  empty.refuse("Fill it in, or remove its row.");
  Labels labels = in_numerical_order(std::move(found), file, column);
  if (labels.numbers.empty()) warn_of_twins(labels, file, column);
  return labels;
}

void refuse_repeats(const DataFile& file, const Labels& first, const Labels& second,
                    std::string_view second_role) {
  std::unordered_map<std::size_t, std::size_t> seen(file.rows());
  BadCells repeats(file.cells());
  const std::size_t column = file.column(second_role);
  for (std::size_t row = 0; row < file.rows(); ++row) {
    const auto [earlier, is_new] =
        seen.emplace(first.rows[row] * second.names.size() + second.rows[row], row);
    if (is_new) continue;
    repeats.add(row, column,
                fmt::format("was given for {} already, at {}.", quote(first.names[first.rows[row]]),
                            file.cells().place(earlier->second)));
  }
  repeats.refuse("Merge the two rows, or remove one.");
}

}  // namespace cramer
