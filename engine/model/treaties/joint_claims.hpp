#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/treaties/views.hpp"

// What a view with a formula makes of an event of several claims.
namespace cramer {

/// It is `per_event(Σ per_claim[k](x))`, over the event's lines in their order.
struct EventFormula {
  std::vector<BrokenRamp> per_claim;
  std::optional<BrokenRamp> per_event;  ///< Empty if no term sees the event.
};

/// For events with a claim on each of `lines`. Empty if the view's loss is no function of one sum.
std::optional<EventFormula> event_formula(const Programme& programme, const ViewFormula& formula,
                                          std::span<const std::size_t> lines);

/// Takes events with known claims through the layers of a formula, one at a time.
class EventSettler {
 public:
  struct Claim {
    double amount;
    std::size_t line;
    double sum_insured;
  };

  EventSettler(const Programme& programme, const ViewFormula& formula, std::span<const std::size_t> lines);

  /// Replaces each amount by what the claim brings to the view's annual sum.
  void settle(std::span<Claim> claims);

 private:
  struct Terms {
    const Layer* layer;
    std::vector<Payout> on_claim;  ///< By line.
  };

  /// Adds `share` of what the layer pays before its annual terms to `paid_`.
  void recover(const Terms& terms, double share, std::span<const Claim> claims);

  const Programme& programme_;
  std::vector<std::vector<Terms>> inuring_;
  std::optional<Terms> own_;
  std::vector<double> losses_;
  std::vector<double> paid_;
};

}  // namespace cramer
