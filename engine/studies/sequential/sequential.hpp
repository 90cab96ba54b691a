#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Sequential testing for full credibility (Baron and Xu), on data or on a model.
Study sequential_study();

void brief_sequential(Briefing& briefing);

}  // namespace cramer
