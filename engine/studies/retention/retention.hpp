#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The retentions that minimise Lundberg's bound, Gerber's bound and the probability of ruin (Centeno 1997).
Study retention_study();

void brief_retention(Briefing& briefing);

}  // namespace cramer
