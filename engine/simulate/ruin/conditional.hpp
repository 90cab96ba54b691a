#pragma once

#include "execution/scheduler.hpp"
#include "model/claim_process.hpp"
#include "model/tilt.hpp"
#include "simulate/ruin/ruin_estimate.hpp"

namespace cramer {

/// Ruin with the largest claim integrated out. Needs single claims with Poisson or mixed Poisson arrivals,
/// and an outcome that is not certain.
///
/// docs/methods.md, "Conditioning", has the formula. Tilted paths add the chance of ruin without a big claim.
///
/// With `describe_ruin`, a short extra batch adds the mean time and deficit for a finite horizon.
RuinEstimate conditional_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                              const ClaimSplit& split, const Effort& effort, double work_per_path,
                              bool describe_ruin);

}  // namespace cramer
