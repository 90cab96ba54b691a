#pragma once

#include <optional>
#include <vector>

#include "model/treaties/views.hpp"
#include "simulate/tallies/loss_moments.hpp"
#include "simulate/tallies/sample_tail.hpp"

namespace cramer {

/// What the model says of one view, before any year is simulated. It refers to the portfolio's severities.
struct ViewModel {
  ViewLimits limits;
  std::vector<double> atoms;       ///< Annual losses that may have a probability of their own.
  std::vector<PaidClaims> claims;  ///< Each as if it were the only one of its year.

  bool varies = false;  ///< False if every year has the same claims.
  bool sees_catalogue = false;

  ViewModel(const Programme& programme, std::size_t view, const Portfolio& portfolio);
};

/// What the simulated years say of one view.
struct ViewSample {
  LossMoments moments;
  double positive;   ///< Years with a loss,
  double exhausted;  ///< and years that used up an aggregate limit.
  SampleTail annual;
  SampleTail largest_claim;
  SampleTail largest_event;
  /// The gross loss less that of this layer, if it is wanted.
  std::optional<SampleTail> remainder;
  /// The year that the sample may lack: the larger of the model's and of the sample's own worst.
  RareYear rare;
  /// For a loss that is nearly constant, such as a layer that is nearly always used up: a year without any.
  RareYear idle;

  /// The loss of the rare year.
  [[nodiscard]] double rare_loss(const ViewLimits& limits) const {
    return std::min(moments.mean().value + rare.excess, limits.annual);
  }

  /// The same for all figures.
  void set_design_effect(double effect);
};

/// Sets the rare year, and the idle one, for which the sample's intervals make room.
void add_missing_years(const ViewModel& view, ViewSample& sample);

/// The factor by which the years must grow for a view's mean to meet a target; 0 if it can have no standard
/// error.
double growth_needed(const LossMoments& moments, const ViewModel& view, double relative_error);

}  // namespace cramer
