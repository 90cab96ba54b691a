#pragma once

#include <algorithm>

#include "model/treaties/ramp.hpp"

namespace cramer {

/// What terms make of one claim, or of one event: nothing up to the franchise, and the ramp above it.
struct Payout {
  Ramp ramp = Ramp::identity();
  double franchise = 0;

  [[nodiscard]] double operator()(double x) const { return x > franchise ? ramp(x) : 0; }
  /// x -> outer(this(x)).
  [[nodiscard]] Payout then(const Payout& outer) const {
    return {ramp.then(outer.ramp),
            outer.franchise > 0 ? std::max(franchise, ramp.last_at(outer.franchise)) : franchise};
  }

  /// The share that it takes of the smallest amounts, and how far that holds.
  [[nodiscard]] double first_share() const { return franchise > 0 ? 0 : ramp.slope_at(0); }
  [[nodiscard]] double proportional_up_to() const {
    return franchise > 0 ? std::max(franchise, ramp.last_at(0)) : ramp.proportional_up_to();
  }
  [[nodiscard]] bool is_proportional() const { return proportional_up_to() == infinity; }

  bool operator==(const Payout&) const = default;
};

}  // namespace cramer
