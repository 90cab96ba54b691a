#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The size and power of the tests of the counts and tail studies, by simulation.
Study power_study();

void brief_power(Briefing& briefing);

}  // namespace cramer
