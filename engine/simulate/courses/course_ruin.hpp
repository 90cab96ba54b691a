#pragma once

#include <functional>
#include <span>
#include <vector>

#include "simulate/courses/course_law.hpp"
#include "simulate/ruin/ruin_estimate.hpp"

namespace cramer {

/// From the estimates so far, as `PrecisionTarget`.
using RuinTarget = std::function<double(std::span<const RuinEstimate>)>;

/// The target that each cell meets a relative error. Empty if that is 0.
RuinTarget each_within(double relative_error);

/// One estimate for each cell, all from one set of courses. Weights are kept in units of exp(log_scale),
/// which should be near the least probability that matters.
std::vector<RuinEstimate> course_ruin(Scheduler& scheduler, const CourseLaw& law,
                                      std::span<const RuinCell> cells, double log_scale, const Effort& effort,
                                      const RuinTarget& target = {});

/// Gives more courses to the leans that a pilot finds behind the aims, and some to every lean.
void fit_shares(Scheduler& scheduler, CourseLaw& law, std::span<const Aim> aims, double horizon,
                const Effort& pilot);

}  // namespace cramer
