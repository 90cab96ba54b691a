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

/// One side of the curve. Past the last ruin that was seen, its upper end is that of no further ruin of the
/// same weight.
double side_at(const RuinCurve& curve, double Estimate::* side, std::size_t i) {
  const double own = curve.estimates[i].probability.*side;
  if (side != &Estimate::ci_high || curve.estimates[i].effective_ruins > 0) return own;
  while (i > 0 && curve.estimates[i].effective_ruins == 0) --i;
  const RuinEstimate& last = curve.estimates[i];
  return last.effective_ruins > 0
             ? std::min(own, -std::log(0.025) * last.probability.value / last.effective_ruins)
             : own;
}

/// True if the curve falls so much more within a cell than beside it that the crossing may lie anywhere
/// there.
bool jumps(const RuinCurve& curve, std::size_t end) {
  const auto slope = [&](std::size_t i) {
    if (i == 0 || i == curve.levels.size()) return 0.0;
    return (curve.estimates[i - 1].probability.value - curve.estimates[i].probability.value) /
           (curve.levels[i] - curve.levels[i - 1]);
  };
  const Estimate& first = curve.estimates[end - 1].probability;
  const double second = curve.estimates[end].probability.value;
  return first.value > steepness_of_a_jump * second ||
         (first.value - second > first.std_error &&
          slope(end) > steepness_of_a_jump * std::max(slope(end - 1), slope(end + 1)));
}

/// The logarithm of the curve is taken to be linear within a cell. In one that jumps, an end of the interval
/// goes to its edge.
Crossing crossing(const RuinCurve& curve, double Estimate::* side, double probability) {
  const auto at = [&](std::size_t i) { return side_at(curve, side, i); };
  std::size_t end = 0;
  while (end < curve.levels.size() && at(end) > probability) ++end;
  if (end == 0) return {0, 0};
  if (end == curve.levels.size()) return {end, infinity};
  if (side != &Estimate::value && (at(end) == 0 || jumps(curve, end)))
    return {end, curve.levels[side == &Estimate::ci_low ? end - 1 : end]};
  const double share =
      at(end) > 0 ? std::log(at(end - 1) / probability) / std::log(at(end - 1) / at(end)) : 0.5;
  return {end, std::lerp(curve.levels[end - 1], curve.levels[end], share)};
}

}  // namespace

Estimate RuinCurve::capital(double probability) const {
  const double value = crossing(*this, &Estimate::value, probability).level;
  const double low = std::min({crossing(*this, &Estimate::ci_low, probability).level, value, levels.back()});
  const double high = std::max(crossing(*this, &Estimate::ci_high, probability).level, value);
  return {value, std::isinf(high) ? infinity : (high - low) / (2 * z_95), low, high};
}

const RuinEstimate& RuinCurve::before(double probability) const {
  return estimates[std::max<std::size_t>(crossing(*this, &Estimate::value, probability).end, 1) - 1];
}

}  // namespace cramer
