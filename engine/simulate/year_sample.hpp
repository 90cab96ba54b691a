#pragma once

#include "simulate/loss_moments.hpp"
#include "simulate/sample_tail.hpp"
#include "simulate/scheduler.hpp"
#include "simulate/year_model.hpp"

namespace cramer {

/// What the simulated years say of one view.
struct ViewSample {
  LossMoments moments;
  double positive;   ///< Years with a loss,
  double exhausted;  ///< and years that used up an aggregate limit.
  SampleTail annual;
  SampleTail largest;
};

/// What will be asked of the samples, so that the histograms can leave out the rest.
struct WantedLevels {
  std::vector<double> quantiles;  ///< Of annual and of largest losses.
  double tail;                    ///< From this level up, all of the annual losses.
};

/// With a precision target, runs until the means of the first `headline_views` meet it.
std::vector<ViewSample> sample_years(Scheduler& scheduler, const YearModel& model,
                                     const std::vector<ViewLimits>& limits, const WantedLevels& levels,
                                     const Effort& effort, std::size_t headline_views);

/// True if a view's mean needs no more years: it is precise enough, or can have no standard error.
bool is_settled(const LossMoments& moments, const ViewLimits& limits, double relative_error);

/// Each line's share of the loss in the years that make up a view's TVaR, by view, level and line.
/// It replays the same years, now that their quantiles are known.
std::vector<Estimate> tail_shares(Scheduler& scheduler, const YearModel& model,
                                  const std::vector<ViewSample>& samples, const std::vector<double>& levels,
                                  StreamKey key);

}  // namespace cramer
