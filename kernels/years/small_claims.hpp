#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "kernels/sampling/draws.hpp"

// The sum of the claims that no term can tell apart (docs/methods.md, "Small claims").
namespace cramer::kernels {

/// A claim takes 32 random bits: 8 pick one of these equally likely cells, and 24 give the place in it.
inline constexpr std::size_t claim_cells = 256;

/// The claim as a polynomial in its place, which runs from 1 to 2. Constant term first.
struct alignas(32) ClaimCell {
  std::array<double, 4> coefficients;
};

/// The sum of n claims as n mean + √(n variance - unit²/12) Σ n^(-k/2) terms[k](z), for a standard normal z:
/// Cornish and Fisher's expansion. With a `unit`, it is then rounded to n least plus a multiple of that.
struct SumExpansion {
  static constexpr std::size_t orders = 5;

  /// That of order k has the degree k + 1. Constant term first.
  using Polynomial = std::array<double, orders + 1>;

  double least_count = 0;  ///< Fewer claims are drawn one by one.
  double mean = 0;
  double variance = 0;
  double least = 0;  ///< The least claim.
  double unit = 0;
  std::array<Polynomial, orders> terms{};
};

/// The law of a claim that is at most `threshold`, and the ways of drawing it.
struct SmallClaimLaw {
  double threshold = 0;
  Sampler exact;
  std::vector<ClaimCell> cells{};  ///< Used in place of `exact`, unless empty.
  std::optional<SumExpansion> expansion{};
};

/// One value a year in each. The kernel adds to all three, and lines may share the last two.
struct SmallTotals {
  std::span<double> sums;
  std::span<double> pooled_sums;
  std::span<double> pooled_largest;  ///< A sum that is drawn whole counts as having a claim at the threshold.
};

/// Overwrites the counts.
void sum_small_claims(const Simd& simd, const SmallClaimLaw& law, PathRange years, std::span<double> counts,
                      SmallTotals totals);

}  // namespace cramer::kernels
