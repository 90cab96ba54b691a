#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Bonus-malus coefficients for the number and the cost of claims (Pinquet 1997).
Study bonus_malus_study();

void brief_bonus_malus(Briefing& briefing);

}  // namespace cramer
