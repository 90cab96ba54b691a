#pragma once

#include "analytic/years/rare_year.hpp"
#include "kernels/math/reductions.hpp"
#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// What a year costs on average.
struct YearMeans {
  double loss;
  double variance;
  double reinstated;  ///< In units of the initial premium.

  [[nodiscard]] double premium(double variance_loading, double deviation_loading) const;
  [[nodiscard]] double reinstatement_premium() const { return loss * reinstated / (1 + reinstated); }
};

/// Years that replay the same year of a catalogue are not independent. These are the factors by which that
/// raises variances.
struct DesignEffects {
  double mean = 1;
  double spread = 1;  ///< Of the squared deviations, and so of what rare years decide.
  double most = 1;    ///< The greatest of these and that of the chance of a loss.
};

/// The moments of one view's annual loss, and the premiums that follow from them.
struct LossMoments {
  double years = 0;
  double shift = 0;
  kernels::PowerSums sums{};
  DesignEffects effects{};
  bool is_whole_table = false;  ///< Then the variance is the table's own, over n.

  [[nodiscard]] Estimate mean() const;
  [[nodiscard]] Estimate deviation() const;

  /// The initial premium P for which P (1 + expected reinstatements) = mean + loadings on variance and
  /// deviation.
  [[nodiscard]] Estimate premium(double variance_loading = 0, double deviation_loading = 0) const;

  /// The expected reinstatement premiums that go with the pure initial premium.
  [[nodiscard]] Estimate reinstatement_premium() const;

  /// The means, had so many more of the years been rare ones. Reinstatements keep their ratio to the loss.
  [[nodiscard]] YearMeans with_rare_years(double count, RareYear rare) const;

  [[nodiscard]] double independent_years() const { return years / effects.spread; }
  [[nodiscard]] double variance() const;
  [[nodiscard]] bool leans_left() const;

  /// (Σd²)²/Σd⁴: how many years carry the variance.
  [[nodiscard]] double effective_years() const;
};

}  // namespace cramer
