#pragma once

#include "model/surplus/cedant.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

// For single Poisson claims of any law, a positive premium and no Brownian term. Both rest on the scale
// function W: the value of reaching b before ruin from u is W(u)/W(b).

/// De Finetti's value of all dividends until ruin, W(u)/W'(B). Interest is allowed.
Numeric dividends_until_ruin(const ClaimProcess& process, Cover cover, const SurplusRules& rules,
                             double initial_surplus, double budget);

/// Ultimate ruin with interest, 1 - W(u)/W(inf).
Numeric ruin_with_interest(const ClaimProcess& process, const RuinCell& cell, double interest, double budget);

}  // namespace cramer
