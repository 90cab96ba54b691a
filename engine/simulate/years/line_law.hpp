#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/treaties/programme.hpp"
#include "simulate/years/redrawn_tail.hpp"
#include "simulate/years/small_claims.hpp"

namespace cramer {

/// The purposes for which a year has streams. The events take 0 and 1.
enum class YearPurpose : std::uint8_t {
  counts = 2,
  tails,
  split,
  small_claims,
  check,
  listed,
  scores,
  candidates,
  tilted
};

struct YearOptions {
  bool ground_up = true;              ///< Without it, claims that no layer sees are not drawn.
  bool redraw_tails = false;          ///< Each year gives each spliced tail new parameters.
  bool crude = false;                 ///< Every claim is drawn from its exact law.
  double lowest_largest_level = 0.5;  ///< Quantiles of a year's largest claim hold from this level up.
  /// The programme as it stands on earlier dates, when only part of each claim has been paid.
  std::span<const Programme> earlier{};
  double rarest_level = 0.999;  ///< A copula on totals is resolved this far into the tail.
  bool resampled = false;       ///< Each year is a random one of the catalogue, and not the next.
  /// Other programmes on the same portfolio. Models that are each given all the others' draw the same claims.
  std::span<const Programme> alongside{};
};

/// How one line's claims are drawn.
struct LineLaw {
  kernels::Sampler events;
  double event_chance = 1;                       ///< The other claims are small.
  std::optional<SmallClaims> small;              ///< Without it they are left out.
  std::optional<kernels::Sampler> small_counts;  ///< If they are independent of the number of events.
  std::vector<double> shares;                    ///< Of a small claim, by plan and view.
  std::optional<kernels::Sampler> total;         ///< For an annual total, which has no events.
  bool is_flow = false;                          ///< That total is listed in parts.
  std::optional<RedrawnTail> tail;
  std::size_t pool = 0;

  [[nodiscard]] bool is_pooled() const { return small || (total && !is_flow); }

  /// The chance that a claim is in the count from which `sum_small` starts.
  [[nodiscard]] double counted_share() const { return small && !small_counts ? 1 : event_chance; }

  /// Adds each year's small claims to the totals, and leaves the number of its events in `counts`. It takes
  /// one word a year, and streams that are named after `line`.
  void sum_small(const kernels::Simd& simd, kernels::PathRange years, std::size_t line,
                 std::span<const std::uint64_t> words, std::span<double> counts,
                 kernels::SmallTotals totals) const;
};

LineLaw line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources, std::size_t line,
                 ClaimReach reach, const YearOptions& options);

/// Above its threshold the result is standard exponential, and each year stretches that into its own tail.
Severity with_standard_tail(Severity spliced);

}  // namespace cramer
