#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "result/table.hpp"

namespace cramer {

// A result's tables as they stand, with their own names for columns.

/// In characters, not bytes.
std::size_t display_width(std::string_view text);

/// A cell as people read it: five digits, two for an error, and a dash for NaN.
std::string display_text(const Column& column, std::size_t row);

/// Up to `most` positions below `count`, with the first and the last.
std::vector<std::size_t> evenly_spread(std::size_t count, std::size_t most);

/// The named columns that exist and hold something. With no `names`, all that hold something.
std::vector<const Column*> visible_columns(const Table& table, const std::vector<std::string>& names);

/// Aligned text. With no `columns`, all of them.
std::string format_table(const Table& table, const std::vector<std::string>& columns = {},
                         std::size_t most_rows = 80);

}  // namespace cramer
