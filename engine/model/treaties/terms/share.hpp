#pragma once

#include <fmt/format.h>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The placed share. All terms before it are for the whole layer.
struct Share {
  double share;

  static constexpr std::array keys{"share"};
  static Share read(const auto& slip, const Layer& /*layer*/, const Valuation& /*valuation*/) {
    return {slip.number("share", {1e-9, 1}, 1)};
  }

  void apply_to(Layer& layer) const { layer.on_the_year(Ramp::proportion(share)); }

  static std::string cover_words(const auto& slip) {
    const double share = slip.number("share", 1);
    return share == 1 ? "" : fmt::format("{} share", as_rate(share));
  }
};

}  // namespace cramer
