#pragma once

#include <optional>

#include "kernels/years/small_claims.hpp"
#include "model/sampling/pieces.hpp"

namespace cramer {

/// The most by which the distribution function of a sum that is drawn whole may differ from that of the
/// convolution, on a lattice of a sixteenth of a claim's deviation.
inline constexpr double expansion_tolerance = 1e-5;

struct ExpandedSums {
  kernels::SumExpansion expansion;

  /// That difference at the expansion's `least_count`. It falls as the count to the power -5/2.
  double error;
};

/// The expansion for sums of claims of a bounded law, from the least count at which it meets the tolerance
/// against the convolution of that law. Empty if that count is above `greatest_count`, or if
/// the law has atoms of unequal probability.
std::optional<ExpandedSums> expand_sums(const PieceTable& claims, double greatest_count);

}  // namespace cramer
