#pragma once

#include "studies/common/briefing.hpp"

namespace cramer {

/// The layers that have an attachment or a limit, as a tower for each basis and stage.
void draw_towers(Briefing& briefing);

}  // namespace cramer
