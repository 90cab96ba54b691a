#pragma once

#include "inference/regression/graduation.hpp"
#include "studies/common/fitted.hpp"

namespace cramer {

double coverage_work(const Mortality& data);

/// Draws deaths from a Poisson fit, each with a geometric number of policies that gives the age's variance
/// ratio, and counts how often each model's intervals hold the coefficients.
void simulate_coverage(const Mortality& truth, const Graduation& poisson, const Effort& effort,
                       Scheduler& scheduler, Findings& findings);

}  // namespace cramer
