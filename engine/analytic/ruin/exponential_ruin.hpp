#pragma once

#include "model/claim_process.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// The exact ruin probability for Poisson arrivals and exponential claims without reinsurance.
/// `unsupported` for any other model.
Numeric exponential_ruin(const ClaimProcess& process, const RuinCell& cell);

}  // namespace cramer
