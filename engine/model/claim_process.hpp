#pragma once

#include <optional>
#include <vector>

#include "kernels/surplus/surplus.hpp"
#include "model/portfolio.hpp"
#include "model/treaties/layer.hpp"

namespace cramer {

using kernels::Cover;

/// A stream of events in time, independent of the others.
struct EventSource {
  std::vector<Severity> claims;       ///< Each event brings one of each.
  double background = 0;              ///< The fixed part of the Poisson intensity.
  std::optional<Continuous> mixing;   ///< The part drawn once a path.
  std::optional<Severity> wait;       ///< Makes it a renewal process instead,
  std::optional<Frequency> yearly{};  ///< or one with a fresh count for each year, at uniform times.

  /// Events in one unit of time, on average.
  [[nodiscard]] double rate() const;
};

/// A portfolio's claims in continuous time.
struct ClaimProcess {
  std::vector<EventSource> sources;

  [[nodiscard]] bool has_mixing() const;
  [[nodiscard]] bool has_renewal() const;
  [[nodiscard]] bool has_yearly_counts() const;
  [[nodiscard]] bool has_shock() const;
  [[nodiscard]] bool is_poisson() const { return !has_mixing() && !has_renewal() && !has_yearly_counts(); }
  [[nodiscard]] bool is_sparre_andersen() const { return sources.size() == 1 && has_renewal(); }

  /// The mean loss to a per-claim layer in one unit of time.
  [[nodiscard]] double layer_rate(double low, double high) const;

  /// The mean of the positive retained amounts of an event; inf if there are none.
  [[nodiscard]] double mean_claim(double retention) const;
  /// An upper estimate of the number of claims up to a finite horizon.
  [[nodiscard]] double expected_claims(double horizon) const;

  /// The extent of the retained claims, taken together.
  [[nodiscard]] Extent retained_extent(double retention) const;
};

/// Lines that can share their arrivals become one source with a mixture of their severities.
/// Shocks must be Poisson.
ClaimProcess make_claim_process(const Portfolio& whole);

/// The mean loss to a layer without aggregate terms in one unit of time.
double ceded_rate(const ClaimProcess& process, const Layer& layer);

/// The cover under a layer that leaves min(claim, retention), which is what the surplus kernel can walk.
Cover cover_under(const Layer& layer, double net_premium);

/// The layer that the keys of `[reinsurance]` describe.
Layer excess_of_loss(double retention);

/// An insurer's position: what it keeps, what it starts with, and how far it looks.
struct RuinCell {
  Cover cover;
  double initial_surplus;
  double horizon;
};

/// Ruin needs a loss above the surplus. A loss that only rounding lifts above it, such as three claims of 0.1
/// against 0.3, is a tie.
constexpr double ruin_level(double initial_surplus) { return initial_surplus * (1 + 1e-12); }

/// The ruin probability where it is 0 or 1 on grounds that need no calculation.
std::optional<double> certain_outcome(const ClaimProcess& process, const RuinCell& cell);

}  // namespace cramer
