#pragma once

#include <vector>

#include "model/claim_process.hpp"
#include "simulate/ruin_estimate.hpp"
#include "simulate/scheduler.hpp"

namespace cramer {

/// Ruin with the largest claim integrated out, for cells that share a cover and a horizon. Needs single
/// claims with Poisson or mixed Poisson arrivals, and an outcome that is not certain.
///
/// Draw a path with largest claim m, and a time s uniform on (0, t). Let D be the least surplus on [s, t], or
/// 0 if the path is ruined. By Mecke's formula λ t P(X > max(m, D)) has mean ψ(u, t); an atom at m that k
/// claims share adds λ t P(X = m)/(k + 1) when m > D. On a ladder path this is Asmussen and Kroese's
/// estimator.
///
/// With `describe_ruin`, a short extra batch adds the mean time and deficit for a finite horizon.
std::vector<RuinEstimate> conditional_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                           std::span<const RuinCell> cells, const Effort& effort,
                                           double work_per_path, bool describe_ruin);

}  // namespace cramer
