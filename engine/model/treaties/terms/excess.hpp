#pragma once

#include <fmt/format.h>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// `limit` in excess of `attachment`, on each claim or on the sum of each event's claims.
struct Excess {
  double attachment;
  double limit;
  Basis basis = Basis::claim;

  static constexpr std::array keys{"attachment", "limit", "basis"};

  static Excess read(const auto& slip, const Layer& /*layer*/, const Valuation& /*valuation*/) {
    return {slip.number("attachment", Range::non_negative(), 0),
            slip.number("limit", Range::positive().or_inf(), infinity),
            slip.choice_or_first("basis", {"claim", "event"}) == 0 ? Basis::claim : Basis::event};
  }

  void apply_to(Layer& layer) const {
    layer.basis = basis;
    layer.on_its_basis() = layer.on_its_basis().then({Ramp::layer(attachment, limit)});
  }

  static std::string cover_words(const auto& slip) {
    if (!slip.has("attachment") && !slip.has("limit")) return "";
    return fmt::format("{} xs {}{}", in_short(slip.number("limit", infinity)),
                       in_short(slip.number("attachment", 0)),
                       slip.text("basis") == "event" ? " per event" : "");
  }
};

}  // namespace cramer
