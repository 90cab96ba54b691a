#pragma once

#include "execution/scheduler.hpp"
#include "model/claim_process.hpp"
#include "model/tilt.hpp"
#include "simulate/ruin/ruin_estimate.hpp"

namespace cramer {

/// Ruin with the largest claim integrated out. Needs single claims with Poisson or mixed Poisson arrivals,
/// and an outcome that is not certain.
///
/// Draw a path with largest claim m, and a time s uniform on (0, t). Let D be the least surplus on [s, t], or
/// 0 if the path is ruined. By Mecke's formula λ t P(X > max(m, D, b)) has as its mean the chance of ruin
/// with a claim above the threshold b; an atom at m that k claims share adds λ t P(X = m)/(k + 1) when m >
/// max(D, b). On a ladder path this is Asmussen and Kroese's estimator. Tilted paths add the chance of ruin
/// without such a claim.
///
/// With `describe_ruin`, a short extra batch adds the mean time and deficit for a finite horizon.
RuinEstimate conditional_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                              const ClaimSplit& split, const Effort& effort, double work_per_path,
                              bool describe_ruin);

}  // namespace cramer
