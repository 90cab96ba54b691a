#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "execution/scheduler.hpp"
#include "model/treaties/views.hpp"
#include "simulate/tallies/loss_moments.hpp"
#include "simulate/years/tilted_years.hpp"

namespace cramer {

/// What tilted years say of a layer.
struct RareSample {
  double years = 0;
  Estimate p_positive;
  Estimate p_exhaust;
  Estimate mean;
  Estimate mean_square;
  Estimate reinstated;  ///< In units of the initial premium.

  /// A figure that is made of the three means. They rise and fall together, so their errors are added.
  [[nodiscard]] Estimate figure(const std::function<double(const YearMeans&)>& of_means) const;

  /// The factor by which the years must grow for the mean and the chance of paying to meet a target.
  [[nodiscard]] double growth_to(double relative_error) const {
    return std::max(mean.growth_to(relative_error), p_positive.growth_to(relative_error));
  }
};

/// A layer that seldom pays, and the tilted years in which it does.
class RareLayer {
 public:
  /// Empty unless the layer pays a function of a sum of independent events, with a chance whose bound is
  /// below `most_chance`.
  static std::optional<RareLayer> of(const Portfolio& portfolio, const Programme& programme,
                                     std::size_t layer, const ViewLimits& limits, double most_chance);

  /// On the chance of paying, and on the weight of a year that pays.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] double work_per_year() const;

  [[nodiscard]] RareSample sample(Scheduler& scheduler, const Effort& effort) const;

 private:
  RareLayer(const RareSum& sum, ViewFormula formula, double exhaustion, bool pro_rata_time);

  [[nodiscard]] RareSample sample_of_tally(const Tally& tally) const;

  std::vector<TiltedYears> kinds_;
  ViewFormula formula_;
  double level_;
  double bound_;
  double exhaustion_;
  bool pro_rata_time_;
};

}  // namespace cramer
