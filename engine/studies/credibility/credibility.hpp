#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Credibility premiums: linear, in regression, and by hierarchical generalised linear models.
Study credibility_study();

void brief_credibility(Briefing& briefing);

}  // namespace cramer
