#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/treaties/ramp.hpp"

namespace cramer {

/// What a layer's terms come to. In a year it pays `annual(Σ per_claim(x))`, over the claims x of its lines
/// as lower stages leave them. The kernel, the sampling threshold, the limits, the numeric reference and
/// ruin's cover are all worked out from these functions, and know no term by name.
struct Layer {
  std::string name;
  std::vector<bool> covers;  ///< For each line.
  std::uint64_t stage = 1;
  Ramp per_claim = Ramp::identity();
  Ramp annual = Ramp::identity();

  /// Of the same sum as `annual`, and in units of the initial premium.
  Ramp reinstatement_premium{};
  bool pro_rata_time = false;

  /// A term acts on what the terms before it pay.
  void on_each_claim(const Ramp& term) { per_claim = per_claim.then(term); }
  void on_the_year(const Ramp& term) { annual = annual.then(term); }

  /// The most that one claim brings to the year's sum.
  [[nodiscard]] double limit() const { return per_claim.top(); }

  /// If so, what it pays for a claim depends on the claims before it.
  [[nodiscard]] bool has_aggregate_terms() const { return !annual.is_proportional(); }
  [[nodiscard]] bool has_paid_reinstatements() const { return reinstatement_premium.top() > 0; }

  /// What it pays for the only claim of a year.
  [[nodiscard]] Ramp lone_claim() const { return per_claim.then(annual); }

  /// True for layers that see the same part of the same claims.
  [[nodiscard]] bool has_subject_of(const Layer& other) const {
    return per_claim == other.per_claim && covers == other.covers;
  }
};

}  // namespace cramer
