#include "input/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "result/printable.hpp"

namespace cramer {
namespace {

using namespace std::string_view_literals;

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// A name that contains the other, like `initial_surplus` and `surplus`, counts as two edits away.
std::size_t name_distance(std::string_view first, std::string_view second) {
  const std::string a = fold(first.substr(0, 100));
  const std::string b = fold(second.substr(0, 100));
  const bool contained =
      std::min(a.size(), b.size()) >= 4 && (a.find(b) != std::string::npos || b.find(a) != std::string::npos);
  return std::min(edit_distance(a, b), contained ? 2 : std::string::npos);
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::array spaces{" "sv,      "\t"sv,     "\n"sv,     "\u00A0"sv, "\u202F"sv,
                              "\u2009"sv, "\u200B"sv, "\u3000"sv, "\uFEFF"sv};
  const auto plain = [](char c) { return c > ' ' && c < 0x7F; };
  for (std::size_t before = 0;
       !text.empty() && before != text.size() && !(plain(text.front()) && plain(text.back()));) {
    before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded;
  for (text = trim(text); !text.empty(); text.remove_prefix(1)) {
    char c = text.front();
    if (text.starts_with("\u00A0")) {
      text.remove_prefix(1);
      c = ' ';
    }
    const auto byte = static_cast<unsigned char>(c);
    const bool accented_capital = folded.ends_with('\xC3') && byte >= 0x80 && byte <= 0x9E;
    if (c == ' ' || c == '\t' || c == '\n' || c == '_') {
      if (!folded.ends_with('_')) folded += '_';
    } else {
      folded += (c >= 'A' && c <= 'Z') || accented_capital ? static_cast<char>(byte + 32) : c;
    }
  }
  return folded;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && is_continuation_byte(text[length])) --length;
  return fmt::format("\"{}{}\"", printable(text.substr(0, length)), length < text.size() ? "..." : "");
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string list_words(std::span<const std::string_view> words, std::string_view last) {
  std::string list;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) list += i + 1 == words.size() ? fmt::format(" {} ", last) : ", ";
    list += words[i];
  }
  return list;
}

std::string list_quoted(const std::vector<std::string>& texts, std::string_view last) {
  std::vector<std::string> quoted(std::min(texts.size(), most_quoted));
  std::ranges::transform(std::span(texts).first(quoted.size()), quoted.begin(), quote);
  return list_words(std::vector<std::string_view>(quoted.begin(), quoted.end()), last);
}

bool is_close(std::string_view word, std::string_view known) {
  const std::size_t distance = name_distance(word, known);
  return distance <= std::max<std::size_t>(2, word.size() / 3) && distance < word.size();
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  if (known.empty()) return "Remove it.";
  const std::string_view nearest = *std::ranges::min_element(
      known, {}, [&](std::string_view other) { return name_distance(word, other); });
  if (is_close(word, nearest)) return fmt::format("Did you mean {}?", nearest);
  return fmt::format("Use {}.", list_words(known.first(std::min<std::size_t>(known.size(), 40)), "or"));
}

}  // namespace cramer
