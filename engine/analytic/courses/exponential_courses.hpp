#pragma once

#include "model/surplus/cedant.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

enum class CashKind : std::uint8_t { dividends, injections };

// Closed forms for Poisson arrivals of exponential claims, observed always. A finite horizon inverts their
// Laplace transforms. Both are `unsupported` for other models, and for interest beside a barrier or a cash
// flow.

Numeric exponential_course_ruin(const Cedant& cedant, double initial_surplus, double horizon);
Numeric exponential_cash_flow(const Cedant& cedant, CashKind kind, double initial_surplus, double horizon);

}  // namespace cramer
