#pragma once

#include <optional>
#include <vector>

namespace cramer {

/// An exponential change of measure for a claim process. Any values give an unbiased estimator.
struct Tilt {
  double claims = 0;           ///< The density of a retained claim x is multiplied by exp(claims x),
  double waits = 0;            ///< that of a renewal wait w by exp(-waits w),
  std::vector<double> mixing;  ///< and that of each source's random intensity l by exp(mixing l).
  double log_scale = 0;        ///< The logarithm of a typical weight.
  double expected_claims = 0;  ///< In a tilted path.
  double stopping = 1;         ///< A factor on the rate at which a sum of ladder heights ends.
};

/// Claims above the threshold are big.
struct ClaimSplit {
  double threshold = 0;
  std::optional<Tilt> small;  ///< For paths without a big claim; empty if those cannot be ruined.
};

}  // namespace cramer
