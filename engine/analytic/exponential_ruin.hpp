#pragma once

#include "analytic/numeric.hpp"
#include "model/claim_process.hpp"

namespace cramer {

/// The exact ruin probability for Poisson arrivals and exponential claims without reinsurance.
/// `unsupported` for any other model.
Numeric exponential_ruin(const ClaimProcess& process, const RuinCell& cell);

}  // namespace cramer
