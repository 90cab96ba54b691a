#pragma once

#include <optional>

#include "model/severities/severity.hpp"

namespace cramer {

/// A mixture of many bounded laws, such as the bands of a risk profile, as one table and one list of atoms. A
/// lattice then costs no more than for a single law. The knots are half a percent apart, which keeps the
/// errors within those of a `BetaMixture`. Empty if the parts are few, or not all bounded.
std::optional<Severity> condensed(const Severity& claim);

}  // namespace cramer
