#pragma once

#include <string>
#include <vector>

#include "result/result.hpp"
#include "result/selection.hpp"

namespace cramer {

// What a reader must see beside the answer, in the terminal and in the report alike.

/// A row of `notes`, with its subject and any variant.
std::string note_words(const Selection& note);

/// The warnings among the notes.
std::vector<std::string> warnings_of(const Result& result);

/// The checks that failed. It has no rows if none did.
Exhibit failed_checks_of(const Result& result);

/// "Checks: all 64 passed.", or nothing if there were none.
std::string count_checks(const Result& result);

}  // namespace cramer
