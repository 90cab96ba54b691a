#pragma once

#include <string>

#include "result/result.hpp"

namespace cramer {

/// A cell as people read it: five digits, two for an error, and a dash for NaN.
std::string display_text(const Column& column, std::size_t row);

/// The excerpt's columns that exist and hold something.
std::vector<const Column*> visible_columns(const Table& table, const std::vector<std::string>& names);

/// Aligned text. With no `columns`, all of them.
std::string format_table(const Table& table, const std::vector<std::string>& columns = {},
                         std::size_t most_rows = 80);

/// One line on the study, its seed and how it ran.
std::string describe_run(const Result& result);

/// The excerpts, checks and notes of a result, for a terminal.
std::string format_summary(const Result& result);

}  // namespace cramer
