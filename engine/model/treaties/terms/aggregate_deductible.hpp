#pragma once

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The cedant bears the first `amount` of the year's losses to the layer.
struct AggregateDeductible {
  double amount;

  static constexpr std::array keys{"aggregate_deductible"};
  static AggregateDeductible read(const auto& slip, const Layer& /*layer*/, const Valuation& /*valuation*/) {
    return {slip.number("aggregate_deductible", Range::non_negative(), 0)};
  }

  void apply_to(Layer& layer) const { layer.on_the_year(Ramp::layer(amount, infinity)); }

  static std::string cover_words(const auto& slip) {
    return stated_amount(slip, "aggregate_deductible", "aggregate deductible");
  }
};

}  // namespace cramer
