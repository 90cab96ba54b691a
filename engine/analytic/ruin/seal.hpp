#pragma once

#include "analytic/ruin/lattice.hpp"

namespace cramer {

/// Ruin within a finite horizon for lattice claims and a positive premium, by Seal's formula.
LatticeValue seal_ruin(const ClaimProcess& process, const RuinCell& cell, double span, double allowance);

/// With no positive premium the loss never falls, so ruin is the event S(t) > u + ct.
LatticeValue terminal_ruin(const ClaimProcess& process, const RuinCell& cell, double span, double allowance);

}  // namespace cramer
