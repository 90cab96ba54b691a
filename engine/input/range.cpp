#include "input/range.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cramer {

bool Range::holds(double x) const {
  if (std::isinf(x)) return or_infinite && x > 0;
  return x >= low && x <= high && (!whole || x == std::floor(x));
}

std::string Range::describe(double offender) const {
  const std::string_view noun = whole ? "whole number" : "number";
  const bool extreme =
      std::isfinite(offender) && (std::abs(offender) > 1e100 || (offender > 0 && offender < 1e-100));
  std::string text = fmt::format("a {} from {:g} to {:g}", noun, low, high);
  if (low == probability().low && high == probability().high) {
    text = "a number strictly between 0 and 1";
  } else if (high == any().high && !extreme) {
    text = fmt::format("a {} of at least {:g}", noun, low);
    if (low == positive().low) text = "a positive number";
    if (low == any().low) text = "a finite number";
  }
  return or_infinite ? text + ", or inf" : text;
}

}  // namespace cramer
