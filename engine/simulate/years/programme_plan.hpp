#pragma once

#include "kernels/years/plan.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

/// The layers as bands, and the stages in rising order, each with what it leaves to the cedant.
/// Unless claims are `listed`, each is an event, and terms for an event become terms for a claim.
kernels::ProgrammePlan plan_programme(const Programme& programme, std::size_t lines, bool ground_up,
                                      bool listed);

}  // namespace cramer
