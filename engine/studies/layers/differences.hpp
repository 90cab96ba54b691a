#pragma once

#include <vector>

#include "studies/layers/pricing.hpp"

namespace cramer {

struct PricedVariant {
  const Pricing& pricing;
  Sampled sampled;
  std::vector<ViewFigures> figures;
};

/// Runs the years of two variants side by side, and gives each figure of `other` less that of `first`
/// (docs/methods.md, "Differences between variants"). A year of one and the same year of the other are a
/// pair, and the pairs are independent, whether or not the two have the same losses. Empty if their numbers
/// of years differ, or the run is stopped.
std::vector<PairedDifference> pair_years(const PricedVariant& first, const PricedVariant& other,
                                         Scheduler& scheduler);

}  // namespace cramer
