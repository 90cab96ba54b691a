#pragma once

#include <optional>

#include "kernels/years/small_claims.hpp"
#include "model/dependence/count_sources.hpp"

namespace cramer {

/// How the claims of one line are summed up to a threshold.
struct SmallClaims {
  kernels::SmallClaimLaw law;
  double mean_count = 0;
  double error = 0;  ///< Of the law's cells or of its expansion, as those define it; 0 if it has neither.
};

struct SmallClaimNeeds {
  double threshold;  ///< The programme's. The one that is chosen may be lower.
  bool crude;        ///< Every claim is drawn from its exact law.

  /// The lowest level at which a quantile of the year's largest claim is wanted.
  double lowest_largest_level;
};

/// The fastest way to sum a line's small claims that meets the tolerances. Empty if they are too few to pay
/// for a way of their own.
std::optional<SmallClaims> plan_small_claims(const Severity& claim, const std::vector<CountSource>& sources,
                                             std::size_t line, const SmallClaimNeeds& needs);

}  // namespace cramer
