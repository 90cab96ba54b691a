#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The continuous families, fitted to losses under thresholds and policy limits, and ranked.
Study severity_study();

void brief_severity(Briefing& briefing);

}  // namespace cramer
