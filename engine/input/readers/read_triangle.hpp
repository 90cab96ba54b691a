#pragma once

#include "inference/reserving/chain_ladder.hpp"
#include "input/scenario/section.hpp"

namespace cramer {

/// A `data` table with a row for each cell, or with a row for each origin and a column for each period.
Triangle read_triangle(const Section& data);

}  // namespace cramer
