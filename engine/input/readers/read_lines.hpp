#pragma once

#include "input/readers/read_portfolio.hpp"

namespace cramer {

/// `[[line]]`, with the tables that the lines name.
Portfolio read_lines(const Section& root, Arrivals arrivals, Sources sources);

}  // namespace cramer
