#pragma once

#include "model/claim_process.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// The operations that one cell may cost: about a second.
inline constexpr double numeric_budget = 1.5e9;

/// The ruin probability under Poisson arrivals or Erlang waits, on ever finer lattices. It shares nothing
/// with the simulation but the definition of the model. `unsupported` for other arrivals, unless the outcome
/// is certain.
Numeric lattice_ruin(const ClaimProcess& process, const RuinCell& cell, double budget = numeric_budget);

/// The exact value where there is one, else `lattice_ruin`.
Numeric numeric_ruin(const ClaimProcess& process, const RuinCell& cell, double budget = numeric_budget);

}  // namespace cramer
