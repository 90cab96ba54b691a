#pragma once

#include <optional>
#include "model/severities/severity.hpp"

namespace cramer {

/// What turns a ground-up loss X into a line's claim: min((factor X - deductible)+, policy_limit), given that
/// factor X exceeds the threshold.
struct Modifiers {
  double factor = 1;
  double threshold = -infinity;
  double deductible = 0;
  double policy_limit = infinity;

  [[nodiscard]] bool only_scale() const {
    return threshold < 0 && deductible == 0 && policy_limit == infinity;
  }
};

/// Some loss must be able to exceed the threshold. A loss within the deductible stays a claim, of 0.
Severity modify(const Severity& loss, const Modifiers& modifiers);

/// The law of slope X + shift given from < X <= to, with the chance of that. Empty if rounding would lose it.
std::optional<Part<Continuous>> stretch_of(const Continuous& law, double from, double to, double slope,
                                           double shift);

}  // namespace cramer
