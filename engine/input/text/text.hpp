#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cramer {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Without the spaces at either end, no-break and zero-width ones included.
std::string_view trim(std::string_view text);

/// For matching names: trimmed, in lower case, and with each run of spaces or underscores as one underscore.
std::string fold(std::string_view text);

/// A user's text, in quotes and short enough for a message.
std::string quote(std::string_view text);

/// "1 row", "3 rows".
std::string count_of(std::size_t count, std::string_view noun);

/// "a, b and c".
std::string list_words(std::span<const std::string_view> words, std::string_view last = "and");

inline constexpr std::size_t most_quoted = 30;

/// Up to `most_quoted` texts in quotes, with `last` before the last.
std::string list_quoted(const std::vector<std::string>& texts, std::string_view last);

/// True if `word` could be a misspelling of `known`.
bool is_close(std::string_view word, std::string_view known);

/// "Did you mean ...?" if one of `known` is close to `word`; otherwise a list of them all.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

}  // namespace cramer
