#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <optional>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The premium follows the year's loss C: it is min(max(basic + factor C, minimum), maximum).
struct Swing {
  std::optional<Polyline> premium;

  static constexpr std::array keys{"swing"};

  static Swing read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (!slip.has("swing")) return {};
    if (layer.account)
      refuse_term(slip, layer, "swing", "has both premium and swing, but a swing sets the premium",
                  "Remove premium; the least that is paid is swing.minimum.");
    if (layer.has_paid_reinstatements())
      refuse_term(slip, layer, "reinstatement_rate",
                  "has a swing, and so no initial premium for a reinstatement to be a share of",
                  "Remove reinstatement_rate, or give premium in place of swing.");
    const auto terms = slip.section("swing");
    terms.allow({"basic", "factor", "minimum", "maximum"});
    const double basic = terms.number("basic", Range::non_negative(), 0);
    const double factor = terms.number("factor", Range::above(0, 20));
    const double minimum = std::max(terms.number("minimum", Range::non_negative(), 0), basic);
    const double maximum = terms.number("maximum", Range::positive().or_inf(), infinity);
    if (maximum < minimum)
      terms.fail("maximum", fmt::format("it is below the least premium, {}.", minimum),
                 "Raise it, or lower basic and minimum.");
    return {Polyline(minimum) +
            Polyline(Ramp::layer((minimum - basic) / factor, (maximum - minimum) / factor, factor))};
  }

  void apply_to(Layer& layer) const {
    if (premium) layer.account = {0, *premium};
  }

  static std::string price_words(const auto& slip) {
    if (!slip.has("swing")) return "";
    const auto terms = slip.section("swing");
    return fmt::format("a premium of {} plus {} of the loss, from {} to {}",
                       in_short(terms.number("basic", 0)), as_rate(terms.number("factor")),
                       in_short(std::max(terms.number("minimum", 0), terms.number("basic", 0))),
                       in_short(terms.number("maximum", infinity)));
  }
};

}  // namespace cramer
