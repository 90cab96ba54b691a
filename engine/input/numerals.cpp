#include "input/numerals.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "input/text.hpp"

namespace cramer {
namespace {

using namespace std::string_view_literals;

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text = trim(text.substr(prefix.size()));
  return true;
}

bool take_suffix(std::string_view& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text = trim(text.substr(0, text.size() - suffix.size()));
  return true;
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// Copies the whole part to `digits`. False unless the separators fall in threes, or in the Indian 12,34,567.
bool take_whole_part(std::string_view& text, char decimal, std::string& digits) {
  const std::array separators{
      decimal == '.' ? ","sv : "."sv, " "sv, "'"sv, "\u2019"sv, "\u00A0"sv, "\u202F"sv, "\u2009"sv};
  std::string_view in_use;
  for (std::size_t groups = 0;; ++groups) {
    std::size_t length = 0;
    while (length < text.size() && is_digit(text[length])) ++length;
    digits += text.substr(0, length);
    text.remove_prefix(length);
    std::string_view next;
    for (const std::string_view separator : separators) {
      if (text.starts_with(separator)) next = separator;
    }
    if (next.empty()) return groups == 0 || length == 3;
    const bool fits = groups == 0 ? length >= 1 && length <= 3 && digits.front() != '0'
                                  : next == in_use && (length == 3 || (length == 2 && next == ","));
    if (!fits) return false;
    in_use = next;
    text.remove_prefix(next.size());
  }
}

}  // namespace

std::optional<double> parse_numeral(std::string_view text, char decimal) {
  if (decimal == '.') {
    if (const std::optional<double> plain = parse_plain(text)) return plain;
  }
  const auto take_sign = [&] { return take_prefix(text, "-") || take_prefix(text, "\u2212"); };
  const auto take_currency = [&] {
    for (const std::string_view symbol : {"$"sv, "\u20AC"sv, "\u00A3"sv, "\u00A5"sv}) {
      if (take_prefix(text, symbol) || take_suffix(text, symbol)) return;
    }
  };
  bool negative = take_sign();
  if (!negative) take_prefix(text, "+");
  take_currency();
  if (!negative) negative = take_sign();
  if (!negative && text.ends_with(')') && take_prefix(text, "(")) {
    negative = take_suffix(text, ")");
    take_currency();
  }
  const bool percent = take_suffix(text, "%");

  std::string plain;
  if (!take_whole_part(text, decimal, plain)) return std::nullopt;
  if (text.starts_with(decimal)) {
    plain += '.';
    text.remove_prefix(1);
  }
  if (plain.empty()) return std::nullopt;
  plain += text;
  // Shifting the exponent, where there is none yet, keeps 61.3% and 0.613 the same double.
  const bool shifted = percent && plain.find_first_of("eE") == std::string::npos;
  const std::optional<double> value = parse_plain(shifted ? plain + "e-2" : plain);
  if (!value) return std::nullopt;
  return (negative ? -*value : *value) / (percent && !shifted ? 100 : 1);
}

}  // namespace cramer
