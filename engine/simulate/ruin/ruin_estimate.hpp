#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// `exact` marks a probability of 0 or 1 that needs no simulation.
enum class RuinMethod : std::uint8_t { crude, tilted, conditional, exact };

std::string_view name_of(RuinMethod method);

struct RuinEstimate {
  RuinMethod method = RuinMethod::exact;
  std::uint64_t paths = 0;
  Estimate probability;
  Estimate time;               ///< The mean time to ruin, given ruin.
  Estimate deficit;            ///< The mean deficit at ruin, given ruin.
  double effective_ruins = 0;  ///< (Σw)²/Σw²; for crude paths, the number ruined.
  bool few_weights = false;    ///< A few paths carry the estimate or its standard error.
  double claims_per_path = 0;  ///< As drawn.

  /// A stopping rule must not trust a standard error that a few weights carry.
  [[nodiscard]] double growth_to(double relative_error) const {
    return std::max(probability.growth_to(relative_error), few_weights ? 2.0 : 0.0);
  }
  [[nodiscard]] bool within(double relative_error) const { return growth_to(relative_error) <= 1; }
};

/// From the mean of weighted paths and its standard error.
RuinEstimate weighted_estimate(RuinMethod method, std::uint64_t paths, double value, double std_error);

/// The sums of one cell over its ruined paths. A path's weight w is in units of a scale that keeps it near 1.
struct RuinSums {
  /// Of a quantity x at ruin.
  struct Weighted {
    MeanSums product;              ///< Of w x.
    double by_weight_squared = 0;  ///< Σ w² x.

    static Weighted of(double weight, double x) { return {MeanSums::of(weight * x), square(weight) * x}; }
  };

  MeanSums weight;
  double weight_to_the_fourth = 0;
  Weighted time;
  Weighted deficit;

  static RuinSums of(double weight, double time, double deficit) {
    return {MeanSums::of(weight), square(square(weight)), Weighted::of(weight, time),
            Weighted::of(weight, deficit)};
  }

  /// The probability is `offset + scale * mean weight`.
  [[nodiscard]] RuinEstimate estimate(RuinMethod method, std::uint64_t paths, double scale = 1,
                                      double offset = 0) const;
};

}  // namespace cramer
