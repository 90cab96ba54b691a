#pragma once

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The most that the claims of one event recover together.
struct EventLimit {
  double amount;

  static constexpr std::array keys{"event_limit"};

  static EventLimit read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (slip.has("event_limit") && layer.basis == Basis::event)
      refuse_term(slip, layer, "event_limit",
                  R"(has the basis "event", on which its limit is the event limit)",
                  "Give the amount as limit, or remove basis.");
    return {slip.number("event_limit", Range::positive().or_inf(), infinity)};
  }

  void apply_to(Layer& layer) const { layer.on_each_event(Ramp::layer(0, amount)); }

  static std::string cover_words(const auto& slip) {
    return stated_amount(slip, "event_limit", "event limit");
  }
};

}  // namespace cramer
