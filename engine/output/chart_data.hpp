#pragma once

#include "result/result.hpp"

namespace cramer {

/// The charts of a result, those of its brief and the others, as JSON for report.js, with no character that
/// could end a script.
std::string chart_data(const Result& result);

}  // namespace cramer
