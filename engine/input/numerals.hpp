#pragma once

#include <optional>
#include <string_view>

namespace cramer {

/// A finite number as spreadsheets write it, given its decimal mark ('.' or ','). The other mark, a space or
/// an apostrophe may separate thousands. Also reads a currency symbol, a closing %, and (1) for -1.
std::optional<double> parse_numeral(std::string_view text, char decimal);

}  // namespace cramer
