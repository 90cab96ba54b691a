#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The tail of observed losses, after McNeil (1997) and Resnick (1997).
Study tail_study();

void brief_tail(Briefing& briefing);

}  // namespace cramer
