#pragma once

#include <optional>
#include <string_view>

namespace cramer {

/// A finite number as spreadsheets write it, given its decimal mark ('.' or ','). The other mark, a space or
/// an apostrophe may separate thousands. Also reads a currency's symbol or code, a closing % or .-, and (1)
/// for -1.
std::optional<double> parse_numeral(std::string_view text, char decimal);

/// With a decimal point or, failing that, with a decimal comma.
inline std::optional<double> parse_numeral(std::string_view text) {
  const std::optional<double> by_point = parse_numeral(text, '.');
  return by_point ? by_point : parse_numeral(text, ',');
}

inline bool is_numeral(std::string_view text) { return parse_numeral(text).has_value(); }

/// The symbol or code in a numeral; empty if it has none.
std::string_view currency_of(std::string_view numeral);

/// Empty, or as R, pandas and spreadsheets write a missing value.
bool is_missing(std::string_view cell);

/// A dash alone, which stands for a missing value or, in accounts, for 0.
bool is_dash(std::string_view cell);

}  // namespace cramer
