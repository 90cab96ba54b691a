#pragma once

#include "result/result.hpp"

namespace cramer {

/// Up to `most` positions below `count`, evenly spread, with the first and the last.
std::vector<std::size_t> thinned_rows(std::size_t count, std::size_t most);

/// The charts of a result, those of its brief and the others, as JSON for report.js, with no character that
/// could end a script.
std::string chart_data(const Result& result);

}  // namespace cramer
