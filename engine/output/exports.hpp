#pragma once

#include <string>

#include "result/result.hpp"

namespace cramer {

/// One line: {"study": ..., "tables": {NAME: {COLUMN: [...]}}}. NaN is null; infinities are "inf" and "-inf".
std::string to_json(const Result& result);

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string to_csv(const Table& table);

}  // namespace cramer
