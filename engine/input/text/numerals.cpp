#include "input/text/numerals.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "input/text/text.hpp"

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

/// True for most cells, which then need no search for a currency.
bool has_bare_ends(std::string_view text) {
  return text.empty() || (is_digit(text.front()) && is_digit(text.back()));
}

/// Takes a currency from either end, and returns it.
std::string_view take_currency(std::string_view& text) {
  // Longer ones come before those that they start or end with.
  static constexpr std::array currencies{
      "US$"sv,    "AU$"sv,    "CA$"sv,     "NZ$"sv,     "HK$"sv,    "A$"sv,     "C$"sv,     "R$"sv,
      "S$"sv,     "$"sv,      "\u20AC"sv,  "\u00A3"sv,  "\u00A5"sv, "\u20B9"sv, "\u20A9"sv, "\u20BD"sv,
      "\u20BA"sv, "\u20AA"sv, "z\u0142"sv, "K\u010D"sv, "kr."sv,    "kr"sv,     "Kr."sv,    "Kr"sv,
      "SFr."sv,   "Fr."sv,    "Rs."sv,     "AED"sv,     "ARS"sv,    "AUD"sv,    "BRL"sv,    "CAD"sv,
      "CHF"sv,    "CLP"sv,    "CNY"sv,     "CZK"sv,     "DKK"sv,    "EUR"sv,    "GBP"sv,    "HKD"sv,
      "HUF"sv,    "IDR"sv,    "ILS"sv,     "INR"sv,     "ISK"sv,    "JPY"sv,    "KRW"sv,    "MXN"sv,
      "MYR"sv,    "NOK"sv,    "NZD"sv,     "PLN"sv,     "RMB"sv,    "RON"sv,    "RUB"sv,    "SAR"sv,
      "SEK"sv,    "SGD"sv,    "THB"sv,     "TRY"sv,     "TWD"sv,    "USD"sv,    "ZAR"sv};
  if (has_bare_ends(text)) return {};
  for (const std::string_view currency : currencies) {
    if (take_prefix(text, currency) || take_suffix(text, currency)) return currency;
  }
  return {};
}

/// What stands around a number's digits.
struct Trimmings {
  bool negative = false;
  bool percent = false;
  std::string_view currency;
};

Trimmings take_trimmings(std::string_view& text) {
  Trimmings found;
  const auto take_sign = [&] { return take_prefix(text, "-") || take_prefix(text, "\u2212"); };
  found.negative = take_sign();
  if (!found.negative) take_prefix(text, "+");
  found.currency = take_currency(text);
  if (!found.negative) found.negative = take_sign();
  if (!found.negative && text.ends_with(')') && take_prefix(text, "(")) {
    found.negative = take_suffix(text, ")");
    if (found.currency.empty()) found.currency = take_currency(text);
  }
  found.percent = take_suffix(text, "%");
  return found;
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
  const Trimmings around = take_trimmings(text);
  const bool percent = around.percent;
  for (const std::string_view dash : {"-"sv, "\u2013"sv}) {
    if (text.ends_with(dash) && text.substr(0, text.size() - dash.size()).ends_with(decimal))
      text.remove_suffix(1 + dash.size());
  }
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
  return (around.negative ? -*value : *value) / (percent && !shifted ? 100 : 1);
}

std::string_view currency_of(std::string_view numeral) {
  return has_bare_ends(numeral) ? ""sv : take_trimmings(numeral).currency;
}

bool is_missing(std::string_view cell) {
  constexpr std::array marks{""sv, "NA"sv, "NaN"sv, "nan"sv, "-nan"sv, "N/A"sv, "#N/A"sv};
  return std::ranges::count(marks, cell) > 0;
}

bool is_dash(std::string_view cell) {
  take_currency(cell);
  return cell == "-" || cell == "--" || cell == "\u2013" || cell == "\u2014";
}

}  // namespace cramer
