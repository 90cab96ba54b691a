#pragma once

#include "model/surplus/cedant.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// Ruin at the end of one of so many independent years, by a recursion on a lattice. `unsupported` with
/// interest, a Brownian term or a barrier, and where `YearLaw` has no law.
Numeric year_end_ruin(const Cedant& cedant, double initial_surplus, double horizon, double budget);

}  // namespace cramer
