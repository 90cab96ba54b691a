#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "input/text/text.hpp"

namespace cramer {

/// Splits text into records, as RFC 4180 does but forgiving spaces around quotes.
struct CsvSplitter {
  std::string_view text;
  char delimiter = 0;
  std::size_t at = 0;
  std::uint32_t line = 1;
  bool unclosed = false;  ///< A quote ran to the end of the text.
  bool trailed = false;   ///< Text followed the closing quote of the last cell.
  std::string unquoted{};

  [[nodiscard]] bool done() const { return at >= text.size(); }

  /// Gives each cell of the next record to `take`, untrimmed.
  template <class Take>
  void read_record(Take take) {
    for (bool more = true; more; ++at) {
      take(read_cell());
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
    trailed = quoted && !trim(rest).empty();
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

}  // namespace cramer
