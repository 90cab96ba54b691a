#pragma once

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// A loss at or below `amount` counts as 0, and a greater one counts in full. The loss is that of the layer's
/// basis: a claim, or an event.
struct Franchise {
  double amount;

  static constexpr std::array keys{"franchise"};

  static Franchise read(const auto& slip, const Layer& /*layer*/, const Valuation& valuation) {
    const double amount = slip.number("franchise", Range::non_negative(), 0);
    if (amount > 0 && valuation.inflation == 0 &&
        amount <= slip.number("attachment", Range::non_negative(), 0))
      slip.caution("franchise", "it has no effect, since no loss below the attachment is paid anyway.",
                   "Raise it, or remove it.");
    return {amount};
  }

  /// Claims that add up to the franchise do not pass it by rounding.
  void apply_to(Layer& layer) const { layer.on_its_basis().franchise = amount * (1 + Ramp::sliver); }

  static std::string cover_words(const auto& slip) { return stated_amount(slip, "franchise", "franchise"); }
};

}  // namespace cramer
