#pragma once

#include "model/claim_process.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// The mean of the retained claims, if they come singly from one source and are exponential.
std::optional<double> exponential_mean(const ClaimProcess& process, Cover cover);

/// The exact ruin probability for such claims: with Poisson arrivals or gamma waits, and ultimately with any
/// waits. `unsupported` for any other model.
Numeric exponential_ruin(const ClaimProcess& process, const RuinCell& cell);

}  // namespace cramer
