#pragma once

#include <optional>
#include <vector>

#include "analytic/years/payment.hpp"

namespace cramer {

/// What `per_event` makes of the sum of independent payments, as payments that exclude one another. Empty if
/// that would take more than `budget` operations.
///
/// The sum is tabulated from lattices whose ranges double, so that its knots lie 0.1% apart or closer. Its
/// atoms are enumerated. Where less than 1e-9 of it is left, a sum is as large as its largest term.
std::optional<std::vector<Payment>> paid_of_total(const std::vector<Payment>& terms,
                                                  const BrokenRamp& per_event, double budget);

}  // namespace cramer
