#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "kernels/sampling/draws.hpp"

// Surplus paths in continuous time. A path's loss is its retained claims less its premium income.
namespace cramer::kernels {

/// Claims in a long run. See docs/methods.md, "Which draw goes where".
inline constexpr std::size_t run_length = 16;

/// Each year has its own number of events, at uniform times.
struct YearlyCounts {
  Sampler counts;    ///< Given that there is an event.
  double idle_rate;  ///< -ln P(no event in a year).
};

/// One stream of events: a Poisson process, unless it has the `waits` of a renewal process or `yearly`
/// counts.
struct ClaimSource {
  std::span<const Sampler> claims;  ///< Each event brings one of each; several make a common shock.
  const Sampler* waits = nullptr;
  double intensity = 0;
  std::span<const double> path_intensities;  ///< One a path, in place of `intensity`. May be empty.
  const YearlyCounts* yearly = nullptr;
};

struct SurplusPaths {
  PathRange range;
  std::span<const ClaimSource> sources;
  const Sampler* run_durations = nullptr;  ///< Gamma with shape `run_length` and scale 1.
  double horizon = 0;
  std::span<const double> path_horizons;  ///< One a path, in place of `horizon`. May be empty.
  /// With a common shock, each claim is capped at this before an event's claims are added up.
  double claim_cap = std::numeric_limits<double>::infinity();
  bool weighted = false;  ///< Add up the log weights of the claims and waits.
};

struct Cover {
  double retention;
  double net_premium;
};

/// The first time that a path's loss exceeded a level.
struct Passage {
  std::uint32_t path;  ///< Counted from the start of the range.
  std::uint32_t cover;
  std::uint32_t level;
  double time;
  double deficit;  ///< 0 when a negative premium brought ruin between claims.
  double log_weight;
};

using PassageSink = std::function<void(std::span<const Passage>)>;

/// Reports every passage up to the horizon of each level (ascending) under each cover, in an order that is
/// the same on every target. Returns the number of claims drawn.
std::uint64_t find_passages(const Simd& simd, const SurplusPaths& paths, std::span<const Cover> covers,
                            std::span<const double> levels, const PassageSink& sink);

/// What the conditional estimator needs to know of a path up to its horizon.
struct Extremes {
  double peak_loss;
  double late_peak_loss;  ///< The largest loss from the path's split time on.
  double largest_claim;
  double ties;  ///< How many claims equal the largest.
  double log_weight;
};

/// Fills one `Extremes` a path. Returns the number of claims drawn.
std::uint64_t find_extremes(const Simd& simd, const SurplusPaths& paths, Cover cover,
                            std::span<const double> split_times, std::span<Extremes> extremes);

struct Claim {
  double time;
  double amount;  ///< After the retention.
};

/// Each path's claims up to its horizon: the very ones that the two functions above see.
std::vector<std::vector<Claim>> trace_claims(const Simd& simd, const SurplusPaths& paths, double retention);

}  // namespace cramer::kernels
