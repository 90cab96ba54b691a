#include "simulate/tallies/concordance.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "execution/histogram.hpp"

namespace cramer {
namespace {

constexpr double pairs_in_cluster = years_in_cluster * (years_in_cluster - 1) / 2.0;

}  // namespace

std::vector<Orderings> orderings_of(std::span<const double> values) {
  std::vector<Orderings> clusters(values.size() / years_in_cluster);
  for (std::size_t k = 0; k < clusters.size(); ++k) {
    const std::span<const double> own = values.subspan(k * years_in_cluster, years_in_cluster);
    auto& [greater, less] = clusters[k];
    for (std::size_t i = 1; i < years_in_cluster; ++i) {
      // Sums that differ by their rounding alone are tied.
      for (std::size_t j = 0; j < i; ++j) {
        greater = greater << 1 | static_cast<std::uint32_t>(own[i] * (1 - Histogram::rounding) > own[j]);
        less = less << 1 | static_cast<std::uint32_t>(own[j] * (1 - Histogram::rounding) > own[i]);
      }
    }
  }
  return clusters;
}

ConcordanceSums ConcordanceSums::of(std::span<const Orderings> first, std::span<const Orderings> second) {
  ConcordanceSums sums;
  for (std::size_t k = 0; k < first.size(); ++k) {
    const Orderings a = first[k];
    const Orderings b = second[k];
    const double c = std::popcount((a.greater & b.greater) | (a.less & b.less)) -
                     std::popcount((a.greater & b.less) | (a.less & b.greater));
    const double x = std::popcount(a.greater | a.less);
    const double y = std::popcount(b.greater | b.less);
    accumulate(sums, {1, MeanSums::of(c), MeanSums::of(x), MeanSums::of(y), c * x, c * y, x * y});
  }
  return sums;
}

Estimate ConcordanceSums::tau_b() const {
  const double scale = std::sqrt(x.values * y.values);
  if (scale == 0 || clusters < 2) return {};
  // A cluster's influence is (c - a x - b y)/scale, whose sum is 0.
  const double a = c.values / x.values / 2;
  const double b = c.values / y.values / 2;
  const double squares =
      c.squares + a * a * x.squares + b * b * y.squares - 2 * (a * cx + b * cy - a * b * xy);
  const double variance = std::max(squares, 0.0) * clusters / (clusters - 1);
  return Estimate::normal(c.values / scale, std::sqrt(variance) / scale).at_least(-1).at_most(1);
}

Estimate ConcordanceSums::tau_a() const {
  const Estimate pairs = c.mean(clusters);
  return Estimate::normal(pairs.value / pairs_in_cluster, pairs.std_error / pairs_in_cluster);
}

double ConcordanceSums::ties() const { return 2 - (x.values + y.values) / (clusters * pairs_in_cluster); }

}  // namespace cramer
