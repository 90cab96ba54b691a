#pragma once

#include "model/severities/severity.hpp"
#include "model/treaties/broken_ramp.hpp"

namespace cramer {

/// The law of kept(X).
Severity kept_claims(const Severity& claim, const BrokenRamp& kept);

}  // namespace cramer
