#include "simulate/courses/ruin_curve.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// A cell that is this many times as steep as those beside it is taken to hold an atom.
constexpr double steepness_of_a_jump = 4;

/// Where a falling curve meets a probability: within the cell that ends at `end`.
struct Crossing {
  std::size_t end;
  double level;
};

/// The logarithm of the curve is taken to be linear within a cell.
Crossing crossing(const RuinCurve& curve, double Estimate::* side, double probability) {
  const auto at = [&](std::size_t i) { return curve.estimates[i].probability.*side; };
  std::size_t end = 0;
  while (end < curve.levels.size() && at(end) > probability) ++end;
  if (end == 0) return {0, 0};
  if (end == curve.levels.size()) return {end, infinity};
  const double share = at(end) > 0 ? std::log(at(end - 1) / probability) / std::log(at(end - 1) / at(end))
                                   : 1 - probability / at(end - 1);
  return {end, std::lerp(curve.levels[end - 1], curve.levels[end], share)};
}

/// If so, the crossing may lie anywhere in the cell.
bool jumps(const RuinCurve& curve, std::size_t end) {
  if (end == 0 || end == curve.levels.size()) return false;
  const auto slope = [&](std::size_t i) {
    if (i == 0 || i == curve.levels.size()) return 0.0;
    return (curve.estimates[i - 1].probability.value - curve.estimates[i].probability.value) /
           (curve.levels[i] - curve.levels[i - 1]);
  };
  const Estimate& first = curve.estimates[end - 1].probability;
  return first.value - curve.estimates[end].probability.value > first.std_error &&
         slope(end) > steepness_of_a_jump * std::max(slope(end - 1), slope(end + 1));
}

}  // namespace

Estimate RuinCurve::capital(double probability) const {
  const double value = crossing(*this, &Estimate::value, probability).level;
  const Crossing lower = crossing(*this, &Estimate::ci_low, probability);
  const Crossing upper = crossing(*this, &Estimate::ci_high, probability);
  const double low = jumps(*this, lower.end) ? levels[lower.end - 1] : std::min(lower.level, levels.back());
  const double high = jumps(*this, upper.end) ? levels[upper.end] : upper.level;
  return {value, std::isinf(high) ? infinity : (high - low) / (2 * z_95), low, high};
}

const RuinEstimate& RuinCurve::before(double probability) const {
  return estimates[std::max<std::size_t>(crossing(*this, &Estimate::value, probability).end, 1) - 1];
}

}  // namespace cramer
