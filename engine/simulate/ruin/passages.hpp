#pragma once

#include <vector>

#include "execution/scheduler.hpp"
#include "model/claim_process.hpp"
#include "model/tilt.hpp"
#include "simulate/ruin/path_law.hpp"
#include "simulate/ruin/ruin_estimate.hpp"

// The estimators that follow paths until they are ruined. Each returns one estimate for each cell.
namespace cramer {

/// All cells from one set of paths. The horizons are finite.
std::vector<RuinEstimate> crude_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                     std::span<const RuinCell> cells, const Effort& effort,
                                     double work_per_path);

/// Ultimate ruin under one cover, by counting the Pollaczek-Khinchine sums that exceed the surplus.
std::vector<RuinEstimate> crude_ultimate_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                              std::span<const RuinCell> cells, const Effort& effort,
                                              double work_per_path);

/// Tilted paths for one cell, as part of a batch. Weights are in units of exp(tilt.log_scale).
class TiltedPaths {
 public:
  /// With `ladder`, ultimate ruin is reached by ladder heights. Paths have no claim or height above
  /// `ceiling`.
  TiltedPaths(const ClaimProcess& process, const RuinCell& cell, const Tilt& tilt, bool ladder,
              double ceiling = infinity);

  /// Adds to the block's first `sums_in<RuinSums>` sums, and the claims drawn to its last.
  void simulate(const Block& block) const;

 private:
  RuinCell cell_;
  PathLaw law_;
  double log_scale_;
};

/// Tilted paths, stopped at ruin and weighted by their likelihood ratio.
RuinEstimate tilted_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                         const Tilt& tilt, const Effort& effort, double work_per_path);

}  // namespace cramer
