#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Claim-count laws fitted to a portfolio, with tests and Ruohonen's credibility premiums.
Study counts_study();

void brief_counts(Briefing& briefing);

}  // namespace cramer
