#include "studies/ruin/ladder_capital.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cramer {
namespace {

/// The slope is taken between surpluses this far to either side, in their logarithm.
constexpr double half_width = 0.05;

double error_ratio(const RuinEstimate& estimate) {
  return estimate.probability.std_error / estimate.probability.value;
}

}  // namespace

Capital ladder_capital(Scheduler& scheduler, const CoursePlanner& planner, double probability) {
  const Cedant& cedant = planner.cedant();
  const ClaimProcess& process =
      cedant.process.value();  // NOLINT(bugprone-unchecked-optional-access): see the header.
  const auto ruin_at = [&](double level, const Effort& effort) {
    const RuinEstimate found = RuinPlanner(process, {cedant.cell(level, infinity)}, {effort, "auto", false})
                                   .estimate(scheduler)
                                   .front();
    if (std::isnan(found.probability.value)) throw Interrupted();
    return found;
  };
  const Effort effort = planner.effort(CoursePurpose::capital);
  Effort pilot = planner.pilot(0);
  const auto gap = [&](const RuinEstimate& estimate) {
    return std::log(estimate.probability.value / probability);
  };
  if (const RuinEstimate at_zero = ruin_at(0, pilot); at_zero.probability.ci_high <= probability)
    return {Estimate::exact(0), at_zero};

  // A mixed intensity can make ruin certain, and no capital helps against that.
  double low = 1e-9 * planner.sketch().ruinous(0);
  double high = planner.sketch().ruinous(0);
  for (RuinEstimate found; gap(found = ruin_at(high, pilot)) > 0; low = std::exchange(high, 8 * high)) {
    const bool is_beyond_reach =
        !RuinPlanner(process, {cedant.cell(8 * high, infinity)}, {pilot, "auto", false}).feasible();
    if (is_beyond_reach || high > (process.has_mixing() ? 1e6 * planner.sketch().ruinous(0) : 1e90))
      return {{infinity, infinity, high, infinity}, found};
  }
  while (high > 1.02 * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (gap(ruin_at(middle, pilot)) > 0 ? low : high) = middle;
  }

  pilot.paths = std::max(pilot.paths, std::min<std::uint64_t>(effort.paths / 8, 1 << 18));
  const RuinEstimate below = ruin_at(high * std::exp(-half_width), pilot);
  const RuinEstimate above = ruin_at(high * std::exp(half_width), pilot);
  const double fall = gap(below) - gap(above);
  if (!(fall > 0)) return {{high, infinity, 0, infinity}, below};
  const double slope = fall / (2 * half_width);
  const double level = high * std::exp(std::clamp((gap(below) + gap(above)) / 2 / slope, -1.0, 1.0));
  const RuinEstimate found =
      ruin_at(level, {effort.key, effort.paths, effort.relative_error * std::min(slope, 1.0)});
  const double step = gap(found) / slope;
  const double doubt = std::hypot(error_ratio(below), error_ratio(above)) / fall + 0.01;
  const double value = level * std::exp(step);
  return {Estimate::normal(value, value * std::hypot(error_ratio(found) / slope, step * doubt)).at_least(0),
          found};
}

}  // namespace cramer
