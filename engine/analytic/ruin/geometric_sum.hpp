#pragma once

#include <functional>
#include <vector>

#include "model/claim_process.hpp"
#include "numerics/refinement.hpp"

namespace cramer {

/// P(M > j) for a sum M of lattice heights, each of which comes with the probability `chance`. `tails[j]` is
/// the probability that one comes and exceeds j. All terms are positive, so the far tail keeps its digits.
std::vector<double> geometric_sum_tails(const std::vector<double>& tails, double chance);

/// Refines a value for a level that is a whole number of steps, from lattices that resolve the mean claim.
Numeric refine_steps(
    const std::function<LatticeValue(std::size_t steps, double span, double allowance)>& solve, double level,
    double mean_claim, double budget);

/// Ultimate ruin with a Brownian term, for single Poisson claims of any law and a net profit.
Numeric perturbed_ruin(const ClaimProcess& process, const RuinCell& cell, double volatility, double budget);

}  // namespace cramer
