#include "input/tables/csv_header.hpp"

#include <tuple>

#include "input/text/numerals.hpp"

namespace cramer {
namespace {

/// Without the empty cells at its end. `width` counts those too.
std::vector<std::string> read_names(CsvSplitter& splitter, std::size_t& width) {
  std::vector<std::string> names;
  splitter.read_record([&](std::string_view cell) {
    if (names.size() <= 100'000) names.emplace_back(trim(cell));
  });
  width = names.size();
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

bool starts_like_number(std::string_view cell) {
  return cell.find_first_of("0123456789") == cell.find_first_not_of("+-.");
}

/// Greater is better.
using Score = std::tuple<std::size_t, bool, std::size_t, std::size_t>;

Score score_of(const std::vector<std::string>& names, std::size_t width,
               const std::vector<std::string>& wanted) {
  const std::size_t matches = matches_of(names, wanted);
  std::size_t filled = names.size() - static_cast<std::size_t>(std::ranges::count(names, std::string()));
  if (filled > 1 && names.front().empty()) ++filled;  // The corner above a column of row names.
  // Without a match, the first row of words serves to tell the user what the file has.
  const bool wordy =
      matches > 0 || counts_periods(names) || std::ranges::none_of(names, [](const std::string& cell) {
        return !cell.empty() &&
               (starts_like_number(cell) || cell.find_first_of(",;\t|") != std::string::npos);
      });
  return {matches, wordy, filled, width};
}

/// A heading that spans several columns has their own names below it. And pandas puts the name of the first
/// column on a row of its own.
void join_second_row(CsvHeader& header, const std::vector<std::string>& wanted) {
  CsvSplitter below = header.rest;
  std::size_t width = 0;
  const std::vector<std::string> names = read_names(below, width);
  const bool spanned =
      names.size() > header.names.size() && (counts_periods(names) || matches_of(names, wanted) > 0);
  const bool corner = names.size() == 1 && header.names.size() > 2 && matches_of(names, wanted) > 0;
  if (below.unclosed || !(spanned || corner)) return;
  header.names.resize(std::max(header.names.size(), names.size()));
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty()) header.names[i] = names[i];
  }
  header.rest = below;
  header.two_rows = true;
}

}  // namespace

std::size_t matches_of(const std::vector<std::string>& names, const std::vector<std::string>& wanted) {
  return static_cast<std::size_t>(std::ranges::count_if(wanted, [&](const std::string& name) {
    return std::ranges::any_of(
        names, [folded = fold(name)](const std::string& cell) { return fold(cell) == folded; });
  }));
}

bool counts_periods(const std::vector<std::string>& names) {
  std::vector<double> numbers;
  for (std::size_t i = 1; i < names.size(); ++i) {
    const bool whole = !names[i].empty() && std::ranges::all_of(names[i], is_digit);
    // Columns such as a premium or a total may stand at either end.
    if (whole) {
      numbers.push_back(parse_numeral(names[i], '.').value_or(0));
    } else if (is_numeral(names[i])) {
      return false;
    }
  }
  if (numbers.size() < 3 || numbers[1] <= numbers[0] || numbers[0] > 24) return false;
  const double step = numbers[1] - numbers[0];
  return std::ranges::adjacent_find(numbers, [&](double a, double b) { return b - a != step; }) ==
         numbers.end();
}

CsvHeader find_header(std::string_view text, const std::vector<std::string>& wanted) {
  CsvHeader best;
  Score best_score;
  for (const char delimiter : {'\0', ',', ';', '\t', '|'}) {
    CsvSplitter splitter{.text = text, .delimiter = delimiter};
    for (std::size_t records = 0, above = 0; records < 100 && !splitter.done(); ++records) {
      const std::uint32_t line = splitter.line;
      std::size_t width = 0;
      std::vector<std::string> names = read_names(splitter, width);
      if (splitter.unclosed) break;
      if (names.empty()) continue;
      if (const Score score = score_of(names, width, wanted); score > best_score) {
        best = {std::move(names), line, above, false, splitter};
        best_score = score;
      }
      ++above;
    }
  }
  if (!best.names.empty()) join_second_row(best, wanted);
  return best;
}

}  // namespace cramer
