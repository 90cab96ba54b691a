#pragma once

#include "kernels/reductions.hpp"
#include "simulate/estimate.hpp"

namespace cramer {

/// The moments of one view's annual loss, and the premiums that follow from them.
struct LossMoments {
  double years = 0;
  double shift = 0;
  kernels::PowerSums sums{};

  [[nodiscard]] Estimate mean() const;
  [[nodiscard]] Estimate deviation() const;

  /// The initial premium P for which P (1 + expected reinstatements) = mean + loadings on variance and
  /// deviation.
  [[nodiscard]] Estimate premium(double variance_loading = 0, double deviation_loading = 0) const;

  /// The expected reinstatement premiums that go with the pure initial premium.
  [[nodiscard]] Estimate reinstatement_premium() const;

  /// (Σd²)²/Σd⁴: how many years carry the variance.
  [[nodiscard]] double effective_years() const;
};

}  // namespace cramer
