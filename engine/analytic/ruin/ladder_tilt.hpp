#pragma once

#include <optional>

#include "model/claim_process.hpp"
#include "model/tilt.hpp"

namespace cramer {

/// The tilt under which a Pollaczek-Khinchine sum of heights capped at `cap` typically exceeds the surplus.
/// Mixed intensities are tilted to the values at which ultimate ruin is likeliest. Needs single Poisson
/// claims; empty where the generating function runs out before the root.
std::optional<Tilt> ladder_tilt(const ClaimProcess& process, const RuinCell& cell, double cap);

/// Where the conditional method parts small claims from big ones, and the tilt for paths without a big one.
///
/// Each path that it draws is worth at most the expected number of big claims. Keeping that within a modest
/// multiple of the number above the surplus keeps its standard error honest. Ruin by many moderate claims,
/// which such paths would never show, is left to the tilted ones.
ClaimSplit split_claims(const ClaimProcess& process, const RuinCell& cell);

}  // namespace cramer
