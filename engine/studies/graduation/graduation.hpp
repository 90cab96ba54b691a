#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The force of mortality by the two dual models of Renshaw, Haberman and Hatzopoulos (1997).
Study graduation_study();

void brief_graduation(Briefing& briefing);

}  // namespace cramer
