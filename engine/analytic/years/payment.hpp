#pragma once

#include <utility>
#include <vector>

#include "model/severities/severity.hpp"
#include "model/treaties/broken_ramp.hpp"

namespace cramer {

/// P(ramp(X) > y).
double survival(const Severity& claim, const BrokenRamp& ramp, double y);

/// What a treaty makes of a claim.
struct Payment {
  Severity claim;
  BrokenRamp ramp;

  /// P(Y > y).
  [[nodiscard]] double survival(double y) const { return cramer::survival(claim, ramp, y); }
  /// The integral of P(Y > y) from low to high.
  [[nodiscard]] double layer_mean(double low, double high) const;
  [[nodiscard]] double second_moment() const;
  /// The positive values up to `range` that have a probability of their own, with those probabilities.
  [[nodiscard]] std::vector<std::pair<double, double>> atoms(double range) const;
};

}  // namespace cramer
