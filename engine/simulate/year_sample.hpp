#pragma once

#include "kernels/reductions.hpp"
#include "simulate/sample_tail.hpp"
#include "simulate/scheduler.hpp"
#include "simulate/year_model.hpp"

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

/// What the simulated years say of one view.
struct ViewSample {
  LossMoments moments;
  double positive;   ///< Years with a loss,
  double exhausted;  ///< and years that used up an aggregate limit.
  SampleTail annual;
  SampleTail largest;
};

/// Only quantiles from these levels up will be asked for, so the histograms can leave out the rest.
struct LowestLevels {
  double annual;
  double largest;
};

/// With a precision target, runs until the means of the first `headline_views` meet it.
std::vector<ViewSample> sample_years(Scheduler& scheduler, const YearModel& model,
                                     const std::vector<ViewLimits>& limits, LowestLevels levels,
                                     const Effort& effort, std::size_t headline_views);

/// True if a view's mean needs no more years: it is precise enough, or can have no standard error.
bool is_settled(const LossMoments& moments, const ViewLimits& limits, double relative_error);

/// Each line's share of the loss in the years that make up a view's TVaR, by view, level and line.
/// It replays the same years, now that their quantiles are known.
std::vector<Estimate> tail_shares(Scheduler& scheduler, const YearModel& model,
                                  const std::vector<ViewSample>& samples, const std::vector<double>& levels,
                                  StreamKey key);

}  // namespace cramer
