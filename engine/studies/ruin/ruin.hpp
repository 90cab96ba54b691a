#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Ruin over a grid of initial surplus, horizon and retention: its probability and the derivatives of that,
/// the capital against it, and the dividends and injections.
Study ruin_study();

void brief_ruin(Briefing& briefing);

/// The lines, the premium, the reinsurance and the rules, in words.
void assume_insurer(Briefing& briefing);

}  // namespace cramer
