#pragma once

#include "model/claim_process.hpp"

namespace cramer {

/// The gamma process plus a drift that has the first three cumulants of the retained losses
/// (the approximation of Dickson and Waters that Centeno 1997 recommends).
class TranslatedGamma {
 public:
  TranslatedGamma(const ClaimProcess& process, Cover cover);

  /// NaN unless arrivals are Poisson and retained claims have a positive, finite third moment.
  [[nodiscard]] double ruin_probability(double initial_surplus, double horizon) const;

 private:
  double shape_ = not_a_number;  ///< In one unit of time.
  double scale_ = not_a_number;
  double premium_ = not_a_number;  ///< Less the drift, in units of the scale for each unit of shape.
};

}  // namespace cramer
