#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The reserve of a run-off triangle, by the chain ladder and by the predictors of Doray (1997).
Study reserve_study();

void brief_reserve(Briefing& briefing);

}  // namespace cramer
