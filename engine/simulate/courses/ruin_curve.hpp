#pragma once

#include <span>

#include "simulate/ruin/ruin_estimate.hpp"

namespace cramer {

/// The probability of ruin at ascending initial surpluses, the first of which is 0.
struct RuinCurve {
  std::span<const double> levels;
  std::span<const RuinEstimate> estimates;

  /// The least surplus that keeps ruin to a probability; inf if none of the levels does. Its interval has the
  /// surpluses at which that of the probability holds the target, as Woodruff's does for a quantile.
  [[nodiscard]] Estimate capital(double probability) const;
  /// The estimate at the last level from which ruin is likelier than that, or at the first.
  [[nodiscard]] const RuinEstimate& before(double probability) const;
};

}  // namespace cramer
