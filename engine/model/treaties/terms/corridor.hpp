#pragma once

#include <fmt/format.h>
#include "model/treaties/terms/term.hpp"

namespace cramer {

/// Between two loss ratios the cedant keeps a share of the loss. The premium is that of the placed share, so
/// the corridor is measured on that share too.
struct Corridor {
  Ramp kept{};

  static constexpr std::array keys{"corridor"};

  static Corridor read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (!slip.has("corridor")) return {};
    const auto terms = slip.section("corridor");
    terms.allow({"from", "to", "share"});
    const double premium = fixed_premium_for(slip, layer, "corridor");
    const double from = terms.number("from", loss_ratio_range);
    const double to = terms.number("to", loss_ratio_range.or_inf());
    if (to <= from)
      terms.fail("to", fmt::format("the corridor must end above its start, {}.", from),
                 "Give the lower loss ratio as from.");
    const double share = terms.number("share", {0, 1}, 1);
    if (share == 1 && from * premium < layer.annual.top() && layer.annual.top() <= to * premium)
      slip.caution("corridor",
                   "it reaches to the end of the cover, so the layer pays no more from its start on, and "
                   "p_exhaust is the chance of that.",
                   "Check the loss ratios.");
    return {Ramp::layer(from * premium, (to - from) * premium, share)};
  }

  void apply_to(Layer& layer) const { layer.on_the_year(Ramp::left_by({&kept, 1})); }

  static std::string cover_words(const auto& slip) {
    if (!slip.has("corridor")) return "";
    const auto terms = slip.section("corridor");
    const double share = terms.number("share", 1);
    const double to = terms.number("to");
    return fmt::format("{}corridor from {}{}", share == 1 ? "" : as_rate(share) + ' ',
                       as_rate(terms.number("from")), std::isinf(to) ? "" : " to " + as_rate(to));
  }
};

}  // namespace cramer
