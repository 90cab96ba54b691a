#pragma once

#include <optional>
#include <vector>

#include "studies/layers/pricing.hpp"

namespace cramer {

/// The cedant's side of a layer or, for the net view, of the whole programme.
struct CedantEstimates {
  std::size_t view;
  std::optional<Estimate> net_cost;                 ///< Only where there are premiums.
  std::vector<Estimate> value_at_risk_relief;       ///< By level,
  std::vector<Estimate> tail_value_at_risk_relief;  ///< as is this.
};

/// The figures that need the first pass's means and quantiles.
struct SecondPass {
  std::vector<std::optional<AccountFigures<Estimate>>> accounts;  ///< By layer.
  std::vector<CedantEstimates> cedant;
};

/// Runs the same years again. Empty if the run is stopped.
std::optional<SecondPass> run_second_pass(const Pricing& pricing, const Sampled& sampled, bool has_net,
                                          Scheduler& scheduler);

}  // namespace cramer
