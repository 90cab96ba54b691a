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

/// The sums kept for one cell, inside a block's sums. Weights are in units of a scale that keeps them near 1.
class RuinSums {
 public:
  static constexpr std::size_t size = 9;

  static void add(std::span<double> sums, double weight, double time, double deficit) {
    const double squared = weight * weight;
    sums[0] += weight;
    sums[1] += squared;
    sums[2] += squared * squared;
    sums[3] += weight * time;
    sums[4] += squared * time;
    sums[5] += squared * time * time;
    sums[6] += weight * deficit;
    sums[7] += squared * deficit;
    sums[8] += squared * deficit * deficit;
  }

  /// The probability is `offset + scale * mean weight`.
  static RuinEstimate estimate(std::span<const double> sums, RuinMethod method, std::uint64_t paths,
                               double scale = 1, double offset = 0);
};

}  // namespace cramer
