#pragma once

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The initial premium for the placed share. It opens the layer's account.
struct Premium {
  double amount;

  static constexpr std::array keys{"premium"};

  static Premium read(const auto& slip, const Layer& /*layer*/, const Valuation& /*valuation*/) {
    return {slip.number("premium", Range::positive(), 0)};
  }

  void apply_to(Layer& layer) const {
    if (amount > 0) layer.account = {amount, Polyline(amount)};
  }

  static std::string price_words(const auto& slip) { return stated_amount(slip, "premium", "premium"); }
};

}  // namespace cramer
