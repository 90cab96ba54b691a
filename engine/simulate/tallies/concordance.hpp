#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// Kendall's tau in flat memory: years are compared within clusters of eight, which are independent.
inline constexpr std::size_t years_in_cluster = 8;

/// For each of a cluster's 28 pairs of years, a bit that says whether the later value is greater, or less.
struct Orderings {
  std::uint32_t greater = 0;
  std::uint32_t less = 0;
};

/// Those of each whole cluster.
std::vector<Orderings> orderings_of(std::span<const double> values);

/// Sums over clusters, for two variables. With c the concordant pairs less the discordant, and x and y the
/// pairs that are untied in each variable, tau-b is Σc/√(Σx Σy).
struct ConcordanceSums {
  double clusters = 0;
  MeanSums c;
  MeanSums x;
  MeanSums y;
  double cx = 0;
  double cy = 0;
  double xy = 0;

  static ConcordanceSums of(std::span<const Orderings> first, std::span<const Orderings> second);

  /// NaN if either variable never varies. The error is the delta method's.
  [[nodiscard]] Estimate tau_b() const;

  /// The share of concordant pairs less that of discordant ones.
  [[nodiscard]] Estimate tau_a() const;

  /// The shares of pairs that are tied in each variable, added up.
  [[nodiscard]] double ties() const;
};

}  // namespace cramer
