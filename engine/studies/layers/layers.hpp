#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// A reinsurance programme on yearly claim counts: prices and risk measures by layer, gross and net.
Study layers_study();

void brief_layers(Briefing& briefing);

/// The part of that brief which does not depend on where the losses come from.
void brief_programme(Briefing& briefing);

}  // namespace cramer
