#pragma once

#include <functional>
#include <span>

#include "numerics/numeric.hpp"

namespace cramer {

/// A span of about `target` whose halvings come to divide `unit`.
double aligned_span(double unit, double target);

/// The largest number of which all of these are whole multiples, or 0 if it is below `least`.
double common_divisor(std::span<const double> amounts, double least);

/// A result at one span.
struct LatticeValue {
  double value = not_a_number;  ///< NaN if the work would have exceeded the allowance.
  double noise = 0;             ///< Errors that a finer span does not show.
  double variance = 0;          ///< Of the lattice's losses, in money squared, to judge its resolution.
  double work = 0;
};

/// Halves the span until the extrapolated value is good to about 2e-5 or `budget` operations are spent.
/// A lattice counts once its variance has settled or is below `harmless_variance`. Once `ample`
/// operations are spent, 1e-4 will do.
Numeric refine(const std::function<LatticeValue(double span, double allowance)>& solve, double span,
               double budget, double harmless_variance, double ample = infinity);

}  // namespace cramer
