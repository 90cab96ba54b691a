#pragma once

#include "execution/scheduler.hpp"
#include "model/treaties/views.hpp"
#include "simulate/tallies/loss_moments.hpp"
#include "simulate/tallies/sample_tail.hpp"
#include "simulate/years/year_model.hpp"

namespace cramer {

/// What the model says of one view, before any year is simulated. It refers to the portfolio's severities.
struct ViewModel {
  ViewLimits limits;
  std::vector<double> atoms;       ///< Annual losses that may have a probability of their own.
  std::vector<PaidClaims> claims;  ///< Each as if it were the only one of its year.

  bool varies = false;  ///< False if every year has the same claims.

  ViewModel(const Programme& programme, std::size_t view, const Portfolio& portfolio);
};

/// What the simulated years say of one view.
struct ViewSample {
  LossMoments moments;
  double positive;   ///< Years with a loss,
  double exhausted;  ///< and years that used up an aggregate limit.
  SampleTail annual;
  SampleTail largest;
  /// The year that the sample may lack: the larger of the model's and of the sample's own worst.
  RareYear rare;
  /// For a loss that is nearly constant, such as a layer that is nearly always used up: a year without any.
  RareYear idle;
};

/// What will be asked of the samples, so that the histograms can leave out the rest.
struct WantedLevels {
  std::vector<double> quantiles;    ///< Of annual and of largest losses.
  double tail;                      ///< From this level up, all of the annual losses.
  std::vector<double> line_shares;  ///< The levels of the TVaRs that are shared out among the lines, if any.
};

struct YearSample {
  std::vector<ViewSample> views;
  std::vector<Estimate>
      line_shares;  ///< By view, level and line. Empty if they are not wanted, or were cut short.
};

/// With a precision target, runs until the means of the first `headline_views` meet it.
YearSample sample_years(Scheduler& scheduler, const YearModel& model,
                        const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                        const Effort& effort, std::size_t headline_views);

/// The most years that `sample_years` takes, with its pilots.
double years_to_simulate(const Effort& effort);

/// The factor by which the years must grow for a view's mean to meet a target; 0 if it can have no standard
/// error.
double growth_needed(const LossMoments& moments, const ViewModel& view, double relative_error);

}  // namespace cramer
