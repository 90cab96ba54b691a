#pragma once

#include <fmt/format.h>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// A share of the initial premium is returned if the layer pays nothing.
struct NoClaimsBonus {
  double amount = 0;

  static constexpr std::array keys{"no_claims_bonus"};

  static NoClaimsBonus read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (!slip.has("no_claims_bonus")) return {};
    return {fixed_premium_for(slip, layer, "no_claims_bonus") * slip.between("no_claims_bonus", 0, 1)};
  }

  void apply_to(Layer& layer) const {
    if (layer.account) layer.account->no_claims_bonus = amount;
  }

  static std::string price_words(const auto& slip) {
    return slip.has("no_claims_bonus")
               ? fmt::format("no-claims bonus {}", as_rate(slip.number("no_claims_bonus")))
               : "";
  }
};

}  // namespace cramer
