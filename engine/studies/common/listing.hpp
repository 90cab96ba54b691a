#pragma once

#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

/// Claims that must stay with their events or their rows are held in memory, a block of years at a time.
/// This refuses what cannot be drawn so.
void refuse_unlistable(const Portfolio& portfolio, const Programme& programme, bool crude,
                       const Section& root);

}  // namespace cramer
