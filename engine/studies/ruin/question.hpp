#pragma once

#include <vector>

#include "model/surplus/cedant.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// What a ruin study asks.
struct RuinQuestion {
  std::vector<Cedant> cedants;  ///< One for each retention. They differ in nothing else.
  std::vector<double> initial_surpluses;
  std::vector<double> horizons;
  std::vector<double> target_probabilities;
  bool sensitivities = false;
  Simulation simulation;

  [[nodiscard]] const SurplusRules& rules() const { return cedants.front().rules; }
  [[nodiscard]] bool has_cash_flows() const { return rules().has_barrier() || rules().injections; }
  /// By surplus, then by horizon, then by cedant.
  [[nodiscard]] std::vector<RuinCell> cells() const;
};

RuinQuestion read_question(const Section& root);

/// The operations for each of so many numeric values: more than 12 share the work of 12.
double numeric_budget_among(std::size_t values);

/// The columns that pick a cell's row.
Row place_of(const RuinCell& cell);

}  // namespace cramer
