#pragma once

#include <vector>

#include "model/severities/severity.hpp"
#include "model/treaties/broken_ramp.hpp"

namespace cramer {

/// What a year that is too rare for a sample adds to an ordinary one: the mean of that, and of its square.
struct RareYear {
  double excess = 0;
  double squared = 0;
};

/// The claims of one line: so many a year, each paid by a ramp. The severity must outlive this.
struct PaidClaims {
  double rate;
  const Severity* claim;
  BrokenRamp ramp;
};

/// The mean number of payments above y in a year.
double payments_above(const std::vector<PaidClaims>& lines, double y);

/// With y the payment that `years` years exceed once on average: E(Y | Y > y) and E(Y² | Y > y). They stand
/// for all that lies beyond the sample's reach, which the sample cannot tell of itself.
RareYear once_in(double years, const std::vector<PaidClaims>& lines);

}  // namespace cramer
