#pragma once

#include <functional>
#include <span>

#include "model/claim_process.hpp"
#include "numerics/numeric.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

/// An insurer who buys excess-of-loss cover at (1 + loading) times the expected ceded claims.
struct RetentionProblem {
  const ClaimProcess& process;
  double premium;
  double loading;

  [[nodiscard]] Cover cover_at(double retention) const {
    const Layer layer = excess_of_loss(retention);
    return cover_under(layer, premium - (1 + loading) * ceded_rate(process, layer));
  }

  /// The largest mean claim of any line.
  [[nodiscard]] double typical_claim() const;
};

/// The retention that minimises Gerber's bound (Centeno 1997, Result 2) or, with an infinite horizon,
/// Lundberg's (her equation 9). NaN where the bound does not exist or is 1 at every retention.
double best_retention_for_bound(const RetentionProblem& problem, double initial_surplus, double horizon);

/// Refines the least of `values`, taken at ascending `retentions`, between its neighbours. NaNs are passed
/// over.
double refine_minimum(const RealFunction& objective, std::span<const double> retentions,
                      std::span<const double> values, int bits);

/// The same to about 0.2%, for a slow objective that is known within an error. Its values are found in
/// parallel, at retentions that do not depend on the threads.
double search_side_by_side(const std::function<Numeric(double)>& objective,
                           std::span<const double> retentions, std::span<const double> values);

/// How many values that takes if the objective is smooth.
inline constexpr double usual_search_values = 13;

}  // namespace cramer
