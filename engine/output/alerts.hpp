#pragma once

#include <string>
#include <vector>

#include "result/result.hpp"

namespace cramer {

// What a reader must see beside the answer, in the terminal and in the report alike.

/// The warnings among the notes, each with its subject.
std::vector<std::string> warnings_of(const Result& result);

/// The checks that failed. It has no rows if none did.
Exhibit failed_checks_of(const Result& result);

/// "Checks: all 64 passed.", or nothing if there were none.
std::string count_checks(const Result& result);

}  // namespace cramer
