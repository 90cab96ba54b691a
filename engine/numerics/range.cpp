#include "numerics/range.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace cramer {

bool Range::holds(double x) const {
  if (std::isinf(x)) return or_infinite && x > 0;
  return (without_low ? x > low : x >= low) && x <= high && (!whole || x == std::floor(x));
}

std::string Range::describe(double offender) const {
  const std::string_view noun = whole ? "whole number" : "number";
  const bool extreme =
      std::isfinite(offender) && (std::abs(offender) > 1e100 || (offender > 0 && offender < 1e-100));
  // Limits get all their digits: rounded ones could seem to allow the very number that is refused.
  const auto shown = [](double limit) {
    const std::string brief = fmt::format("{:g}", limit);
    double again = 0;
    std::from_chars(brief.data(), brief.data() + brief.size(), again);
    return again == limit ? brief : fmt::format("{}", limit);
  };
  std::string text = fmt::format("a {} {} {} {} {}", noun, without_low ? "above" : "from", shown(low),
                                 without_low ? "and up to" : "to", shown(high));
  if (low == probability().low && high == probability().high) {
    if (!(offender > 0 && offender < 1)) text = "a number strictly between 0 and 1";
  } else if (high == any().high && !extreme) {
    text = fmt::format("a {} of at least {}", noun, shown(low));
    if (low == positive().low) text = "a positive number";
    if (low == any().low) text = "a finite number";
  }
  return or_infinite ? text + ", or inf" : text;
}

}  // namespace cramer
