#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Layers on a risk profile, rated by exposure curves (Bernegger 1997) and confirmed by simulation.
Study exposure_study();

void brief_exposure(Briefing& briefing);

}  // namespace cramer
