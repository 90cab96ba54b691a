#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "inference/regression/clusters.hpp"
#include "inference/regression/glm.hpp"

namespace cramer {

// The variance of the hidden factor on a policy's frequency, from a panel with a Poisson rating.

/// Policies by period.
struct ClaimPanel {
  Design design{0};
  std::vector<std::size_t> policies;
  std::size_t policy_count = 0;
  Vector claims;
  Vector exposures;

  [[nodiscard]] Clusters clusters() const { return {policies, policy_count}; }
  [[nodiscard]] Vector by_policy(std::span<const double> rows) const;
  [[nodiscard]] GlmFit poisson_rating() const;
  [[nodiscard]] ClaimPanel without(std::size_t policy) const;
};

/// Pinquet's estimator, Σ ((n - λ)² - n)/Σ λ² over the policies.
struct MomentHeterogeneity {
  double variance = 0;
  double std_error = 0;      ///< By each policy's influence, on the rating too.
  std::size_t greatest = 0;  ///< The policy with the greatest term of the numerator,
  double its_share = 0;      ///< and that term's share of it.

  MomentHeterogeneity(const ClaimPanel& panel, const GlmFit& rating);
};

/// The Poisson-gamma model by maximum likelihood, of the variance and the rating together.
struct LikelihoodHeterogeneity {
  double variance = 0;
  double std_error = not_a_number;  ///< From the observed information. NaN at a variance of 0.
  GlmFit rating;                    ///< Its means are a priori.
  Vector residuals;                 ///< Each row's claims, less what its policy's history makes of its mean.

  /// The search starts at the Poisson rating.
  LikelihoodHeterogeneity(const ClaimPanel& panel, GlmFit poisson);
};

}  // namespace cramer
