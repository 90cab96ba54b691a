#pragma once

#include <functional>
#include <span>
#include <vector>

#include "inference/severity/distances.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/simulated_p.hpp"

namespace cramer {

// What the studies of losses share: the goodness of a fit, and the points of a plot.

struct FitTests {
  Distances observed;
  SimulatedP anderson_darling{};
  SimulatedP kolmogorov_smirnov{};
};

/// A law, and the way in which it was fitted. That gives nothing for losses that have no fit.
struct FittedLaw {
  Depth depth;
  std::function<Depth(const LossSample&)> refit;
};

/// Holds a law against the losses above each of the `cuts`. The p-values come from samples of that law, seen
/// through the same thresholds and limits and fitted anew, so they allow for the fitting.
std::vector<FitTests> test_fit(const LossSample& sample, const FittedLaw& law, std::span<const double> cuts,
                               const Effort& effort, Scheduler& scheduler);

/// Up to about `most` of the ranks 1 to `size`: all the first, then ever fewer.
std::vector<std::size_t> thinned_ranks(std::size_t size, std::size_t most);

/// The least loss at which a law is deeper by `depth` than at `floor`.
double loss_at_depth(const Depth& law, double floor, double depth);

}  // namespace cramer
