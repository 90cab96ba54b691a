#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/treaties/account.hpp"
#include "model/treaties/payout.hpp"

namespace cramer {

/// What meets the attachment, the limit and the franchise.
enum class Basis : std::uint8_t { claim, event };

/// How a layer's terms for a claim differ from line to line.
struct CoveredLine {
  bool covered = true;
  bool annual_total = false;  ///< Its claims are too small for any term for a claim or an event to see.
  double index = 1;           ///< The factor on attachment and limit.
  double share = 1;
  bool share_by_row = false;  ///< Each claim's sum insured gives its share, by the layer's `surplus`.

  bool operator==(const CoveredLine&) const = default;
};

/// What a layer's terms come to. In a year it pays `annual(Σ per_event(Σ on_claim(x)))`, over the events and
/// their claims x as lower stages leave them. The kernel, the sampling threshold, the limits, the numeric
/// reference and ruin's cover are all worked out from these functions, and know no term by name.
struct Layer {
  std::string name;
  std::vector<CoveredLine> lines;
  std::uint64_t stage = 1;
  Basis basis = Basis::claim;

  Payout per_claim{};
  Ramp surplus{};  ///< The part of a sum insured that is ceded.
  Payout per_event{};
  Ramp annual = Ramp::identity();
  /// Of the same sum as `annual`, and in units of the initial premium.
  Ramp reinstatement_premium{};
  bool pro_rata_time = false;
  std::optional<Account> account{};

  /// A term acts on what the terms before it pay.
  void on_each_claim(const Ramp& term) { per_claim = per_claim.then({term}); }
  void on_each_event(const Ramp& term) { per_event = per_event.then({term}); }
  void on_the_year(const Ramp& term) { annual = annual.then(term); }
  [[nodiscard]] Payout& on_its_basis() { return basis == Basis::claim ? per_claim : per_event; }

  [[nodiscard]] bool covers(std::size_t line) const { return lines[line].covered; }
  /// The limit on its basis: what a reinstatement restores.
  [[nodiscard]] double limit() const { return (basis == Basis::claim ? per_claim : per_event).ramp.top(); }
  [[nodiscard]] bool has_event_terms() const { return per_event != Payout(); }

  /// If so, what it pays for an event depends on the events before it.
  [[nodiscard]] bool has_aggregate_terms() const { return !annual.is_proportional(); }
  [[nodiscard]] bool has_paid_reinstatements() const { return reinstatement_premium.top() > 0; }

  /// Its terms for a claim of this line, before any share by row.
  [[nodiscard]] Payout on_claim(std::size_t line) const;
  /// What a claim brings to the year's sum if it is the only one of its event,
  [[nodiscard]] Payout on_lone_event(std::size_t line) const;
  /// and what the layer pays if it is the only one of its year.
  [[nodiscard]] Payout lone_claim(std::size_t line) const { return on_lone_event(line).then({annual}); }

  /// A year in which it pays this much, with its reinstatements pro rata to amount.
  [[nodiscard]] LossToDate year_with(double loss) const {
    return {loss, reinstatement_premium(annual.first_at(loss))};
  }

  [[nodiscard]] bool shares_a_line_with(const Layer& other) const;
  /// True for layers that see the same part of the same claims.
  [[nodiscard]] bool has_subject_of(const Layer& other) const {
    return per_claim == other.per_claim && per_event == other.per_event && surplus == other.surplus &&
           lines == other.lines;
  }
};

}  // namespace cramer
