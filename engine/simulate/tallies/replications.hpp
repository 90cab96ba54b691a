#pragma once

#include "execution/random.hpp"
#include "execution/scheduler.hpp"
#include "simulate/tallies/sample_tail.hpp"

namespace cramer {

/// Replications that each yield a few numbers.
struct Replications {
  Effort effort;
  double work = 1;  ///< For one replication, in claims or the like.
  std::size_t sums = 0;
  std::size_t values = 0;

  /// Adds to the sums, and sets the values, which start as NaN. Those that stay so are left out of
  /// histograms.
  std::function<void(Random&, std::span<double> sums, std::span<double> values)> replicate;
  PrecisionTarget target{};
};

/// The tally has a histogram for each value.
Tally run_replications(Scheduler& scheduler, const Replications& replications);

/// The values of a histogram as a sample.
SampleTail sample_of(const Histogram& histogram);

}  // namespace cramer
