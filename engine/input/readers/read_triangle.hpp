#pragma once

#include "inference/reserving/chain_ladder.hpp"
#include "input/scenario/section.hpp"

namespace cramer {

struct RunOff {
  Triangle triangle;
  std::vector<std::string> empty_origins;  ///< Those before the first with any amount. They are not in it.
  std::size_t periods_a_year;              ///< Of development.
};

/// A `data` table with a row for each cell, or with a row for each origin and a column for each period. The
/// periods count from the origin, or by the calendar.
RunOff read_triangle(const Section& data);

}  // namespace cramer
