#pragma once

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// `limit` in excess of `attachment`, on each claim.
struct Excess {
  double attachment;
  double limit;

  static constexpr std::array keys{"attachment", "limit"};
  static Excess read(const auto& slip, const Layer& /*layer*/) {
    return {slip.number("attachment", Range::non_negative(), 0),
            slip.number("limit", Range::positive().or_inf(), infinity)};
  }

  void apply_to(Layer& layer) const { layer.on_each_claim(Ramp::layer(attachment, limit)); }
};

}  // namespace cramer
