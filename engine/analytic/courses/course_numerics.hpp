#pragma once

#include "analytic/courses/exponential_courses.hpp"

namespace cramer {

// The deterministic values for any cedant, by whichever method applies. `budget` is in operations.

/// By a closed form, or by inverting one.
Numeric exact_ruin(const Cedant& cedant, double initial_surplus, double horizon);
/// That, or else a lattice.
Numeric numeric_ruin(const Cedant& cedant, double initial_surplus, double horizon, double budget);
Numeric numeric_cash_flow(const Cedant& cedant, CashKind kind, double initial_surplus, double horizon,
                          double budget);
/// The surplus at which `numeric_ruin` is a probability, searched from a guess. Missing if the search does
/// not settle.
Numeric numeric_capital(const Cedant& cedant, double probability, double horizon, double guess,
                        double budget);

}  // namespace cramer
