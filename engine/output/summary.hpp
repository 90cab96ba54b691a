#pragma once

#include <string>

#include "result/result.hpp"

namespace cramer {

/// One line on the study, its seed and how it ran.
std::string describe_run(const Result& result);

/// For a terminal: the answer, then any warnings and failed checks, then the exhibits.
std::string format_summary(const Result& result);

/// The excerpts of the tables, the checks and all notes.
std::string format_full_summary(const Result& result);

}  // namespace cramer
