#pragma once

#include "studies/ruin/capital_search.hpp"

namespace cramer {

/// The capital against ultimate ruin by Newton's steps on the plain estimators, all on the same streams. The
/// cedant has a `process` of single Poisson claims, mixed or not, and plain rules.
Capital ladder_capital(Scheduler& scheduler, const CoursePlanner& planner, double probability);

}  // namespace cramer
