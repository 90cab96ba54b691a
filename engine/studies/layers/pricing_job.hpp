#pragma once

#include <functional>
#include <span>
#include <vector>

#include "studies/layers/pricing.hpp"

namespace cramer {

/// A programme to simulate, and what its study makes of the sample.
struct PricingJob {
  Pricing pricing;
  std::function<std::vector<ViewFigures>(const Pricing&, const Sampled&, Scheduler&, Findings&)> report;
};

Job price_alone(PricingJob job);

/// Variants whose losses are the same get the same simulated years. Each is then run again beside the first,
/// for the errors of their differences.
SweepJob price_together(std::span<const Section> roots, PricingJob (*read)(const Section& root));

}  // namespace cramer
