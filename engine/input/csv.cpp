#include "input/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <tuple>

#include "cramer/input_error.hpp"
#include "input/text.hpp"

namespace cramer {
namespace {

/// Splits text into records, as RFC 4180 does but forgiving spaces around quotes.
struct Splitter {
  std::string_view text;
  char delimiter = 0;
  std::size_t at = 0;
  std::uint32_t line = 1;
  bool unclosed = false;  ///< A quote ran to the end of the text.
  std::string unquoted;

  [[nodiscard]] bool done() const { return at >= text.size(); }

  /// Gives each cell of the next record to `take`.
  template <class Take>
  void read_record(Take take) {
    for (bool more = true; more; ++at) {
      take(trim(read_cell()));
      more = !done() && text[at] != '\n';
    }
    ++line;
  }

  std::string_view read_cell() {
    while (!done() && text[at] == ' ') ++at;
    const bool quoted = !done() && text[at] == '"';
    if (quoted) read_quoted();
    const std::size_t start = std::min(at, text.size());
    while (!done() && text[at] != delimiter && text[at] != '\n') ++at;
    const std::string_view rest = text.substr(start, at - start);
    return quoted ? std::string_view(unquoted.append(rest)) : rest;
  }

  void read_quoted() {
    unquoted.clear();
    for (++at; !done(); ++at) {
      if (text[at] == '"') {
        ++at;
        if (done() || text[at] != '"') return;
      }
      if (text[at] == '\n') ++line;
      unquoted += text[at];
    }
    unclosed = true;
  }
};

struct Header {
  std::vector<std::string> names;
  std::uint32_t line = 1;
  Splitter rest;
  std::tuple<std::size_t, bool, std::size_t, std::size_t> score;
};

bool starts_like_number(std::string_view cell) {
  return cell.find_first_of("0123456789") == cell.find_first_not_of("+-.");
}

Header find_header(std::string_view text, const std::vector<std::string>& wanted) {
  Header best;
  for (const char delimiter : {'\0', ',', ';', '\t', '|'}) {
    Splitter splitter{.text = text, .delimiter = delimiter, .unquoted = {}};
    for (int records = 0; records < 100 && !splitter.done(); ++records) {
      Header row;
      row.line = splitter.line;
      splitter.read_record([&](std::string_view cell) {
        if (row.names.size() <= 100'000) row.names.emplace_back(cell);
      });
      if (splitter.unclosed) break;
      auto& [matches, wordy, filled, width] = row.score;
      for (const std::string& name : wanted) {
        const std::string folded = fold(name);
        if (std::ranges::any_of(row.names, [&](const std::string& cell) { return fold(cell) == folded; }))
          ++matches;
      }
      filled = row.names.size() - static_cast<std::size_t>(std::ranges::count(row.names, std::string()));
      if (filled > 1 && row.names.front().empty()) ++filled;  // The corner above a column of row names.
      // Without a match, the first row of words serves to tell the user what the file has.
      wordy = matches > 0 || std::ranges::none_of(row.names, [](const std::string& cell) {
                return !cell.empty() &&
                       (starts_like_number(cell) || cell.find_first_of(",;\t|") != std::string::npos);
              });
      width = row.names.size();
      if (filled > 0 && row.score > best.score) {
        row.rest = splitter;
        best = std::move(row);
      }
    }
  }
  return best;
}

}  // namespace

Csv::Csv(std::string text, std::string name, const std::vector<std::string>& wanted)
    : name_(std::move(name)), cells_(std::move(text)) {
  Header header = find_header(cells_, wanted);
  if (header.names.empty())
    throw InputError(name_, "the file has no header row.",
                     "Give it one, with a row of data below for each observation.");
  header_ = std::move(header.names);
  header_line_ = header.line;
  delimiter_ = header.rest.delimiter;
  while (header_.back().empty()) header_.pop_back();

  // Cells are moved to the front of the same buffer, always behind the point of reading.
  std::uint32_t length = 0;
  for (Splitter& splitter = header.rest; !splitter.done();) {
    const std::uint32_t line = splitter.line;
    const std::uint32_t start = length;
    const auto first = static_cast<std::uint32_t>(ends_.size());
    bool too_wide = false;
    splitter.read_record([&](std::string_view cell) {
      if (ends_.size() - first == header_.size()) {
        too_wide = too_wide || !cell.empty();
        return;
      }
      if (!cell.empty()) std::memmove(&cells_[length], cell.data(), cell.size());
      length += static_cast<std::uint32_t>(cell.size());
      ends_.push_back(length);
    });
    if (splitter.unclosed)
      throw InputError(fmt::format("{}:{}", name_, line), "a quote opens here and never closes.",
                       "Close it, or remove it.");
    if (too_wide) {
      throw InputError(
          fmt::format("{}:{}", name_, line),
          fmt::format("this row has more cells than the {} that the header names.", header_.size()),
          "Name every column, and put quotes round any cell that holds the delimiter, such as \"1,234.5\".");
    }
    if (length == start) {
      ends_.resize(first);
    } else {
      first_cells_.push_back(first);
      lines_.push_back(line);
    }
  }
  first_cells_.push_back(static_cast<std::uint32_t>(ends_.size()));
  cells_.resize(length);
  refuse_totals();
}

/// A closing row of totals would pass for one more observation.
void Csv::refuse_totals() const {
  for (std::size_t column = 0; rows() > 1 && column < header_.size(); ++column) {
    std::string word = fold(cell(rows() - 1, column));
    if (word.ends_with(':')) word.pop_back();
    const bool total = word == "total" || word == "totals" || word == "sum" || word == "grand_total";
    bool seen = false;
    for (std::size_t row = 0; total && row + 1 < rows(); ++row)
      seen = seen || cell(row, column) == cell(rows() - 1, column);
    if (total && !seen)
      fail(rows() - 1, column, "looks like the label of a row of totals.", "Remove the row.");
  }
}

std::optional<std::size_t> Csv::find(std::string_view column) const {
  std::optional<std::size_t> found;
  const std::string folded = fold(column);
  for (std::size_t i = 0; i < header_.size(); ++i) {
    if (fold(header_[i]) != folded) continue;
    if (found)
      throw InputError(header_place(),
                       fmt::format("columns {} and {} are both called {}.", *found + 1, i + 1, quote(column)),
                       "Rename one of them.");
    found = i;
  }
  return found;
}

std::string_view Csv::cell(std::size_t row, std::size_t column) const {
  const std::size_t index = first_cells_[row] + column;
  if (index >= first_cells_[row + 1]) return {};
  const std::uint32_t start = index == 0 ? 0 : ends_[index - 1];
  return std::string_view(cells_).substr(start, ends_[index] - start);
}

std::string Csv::place(std::size_t row) const { return fmt::format("{}:{}", name_, lines_[row]); }
std::string Csv::header_place() const { return fmt::format("{}:{}", name_, header_line_); }

void Csv::fail(std::size_t row, std::size_t column, std::string_view cause, std::string_view remedy) const {
  const std::string_view content = cell(row, column);
  throw InputError(place(row),
                   fmt::format("{} in column {} ({}) {}", content.empty() ? "the empty cell" : quote(content),
                               column + 1, header_[column], cause),
                   remedy);
}

}  // namespace cramer
