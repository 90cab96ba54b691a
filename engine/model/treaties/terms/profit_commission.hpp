#pragma once

#include <fmt/format.h>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The cedant gets `rate` times max(P (1 - expenses) - commission - C, 0). The expenses are notional.
struct ProfitCommission {
  Polyline amount{};

  static constexpr std::array keys{"profit_commission"};

  static ProfitCommission read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (!slip.has("profit_commission")) return {};
    const auto terms = slip.section("profit_commission");
    terms.allow({"rate", "expenses"});
    const Account& account = account_for(slip, layer, "profit_commission");
    const Polyline profit = account.premium * (1 - terms.number("expenses", {0, 1}, 0)) - account.commission -
                            Polyline(Ramp::identity());
    return {profit.positive_part() * terms.between("rate", 0, 1)};
  }

  void apply_to(Layer& layer) const {
    if (layer.account) layer.account->profit_commission = amount;
  }

  static std::string price_words(const auto& slip) {
    if (!slip.has("profit_commission")) return "";
    const auto terms = slip.section("profit_commission");
    return fmt::format("profit commission {} after expenses of {}", as_rate(terms.number("rate")),
                       as_rate(terms.number("expenses", 0)));
  }
};

}  // namespace cramer
