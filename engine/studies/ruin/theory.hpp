#pragma once

#include "numerics/numeric.hpp"
#include "studies/ruin/planner.hpp"
#include "studies/ruin/question.hpp"

namespace cramer {

/// What mathematics says about a cell.
struct CellTheory {
  double adjustment_coefficient = not_a_number;
  double lundberg_bound = not_a_number;
  double gerber_bound = not_a_number;
  double exact = not_a_number;
  Numeric numeric;
  double translated_gamma = not_a_number;

  [[nodiscard]] bool reached() const { return numeric.why_missing != WhyMissing::interrupted; }
};

/// The bounds of each cell and, with `check`, its deterministic values. Large grids share one budget.
/// Each cell advances the monitor's stage by 1.
std::vector<CellTheory> work_out_theory(const ClaimProcess& process, const RuinPlanner& planner, bool check,
                                        Scheduler& scheduler);

/// The same for cells under rules or layers that the plain theory does not know.
std::vector<CellTheory> work_out_theory(const RuinQuestion& question, Scheduler& scheduler);

/// Notes why a bound or a deterministic value is missing.
void explain_theory(const ClaimProcess& process, const RuinCell& cell, const CellTheory& theory,
                    Findings& findings);

void explain_theory(const Cedant& cedant, const RuinCell& cell, const CellTheory& theory, Findings& findings);

/// Holds an estimate against the cell's bounds and deterministic value, and notes what it cannot tell.
void assess_estimate(const RuinCell& cell, const RuinEstimate& estimate, const CellTheory& theory,
                     const Simulation& simulation, Findings& findings);

}  // namespace cramer
