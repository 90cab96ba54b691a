#pragma once

#include <optional>

#include "model/claim_process.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// The waits of a lone renewal line, if they are gamma or exponential.
std::optional<Gamma> gamma_waits(const ClaimProcess& process);

/// Ruin for claims of any law after Erlang waits: a whole number of exponential phases, up to 32.
/// `unsupported` for other arrivals, and without a positive premium. Ultimate ruin must not be certain.
Numeric erlang_ruin(const ClaimProcess& process, const RuinCell& cell, double budget);

}  // namespace cramer
