#pragma once

#include <functional>
#include "analytic/ruin/optimal_retention.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// What the retention study reads: lines of counts, under no rules and no layers.
struct Insurer {
  Portfolio portfolio;
  ClaimProcess process;
  double premium = 0;  ///< Gross, in one unit of time.
  std::vector<double> initial_surpluses;
  std::vector<double> horizons;
  Simulation simulation;

  [[nodiscard]] RetentionProblem at_loading(double loading) const { return {process, premium, loading}; }
};

/// The top-level keys that it shares with the ruin study.
Keys insurer_keys();

Insurer read_insurer(const Section& root);

/// The gross income in a unit of time, from `[premium]`.
double read_premium(const Section& root, const Portfolio& portfolio,
                    const std::function<double()>& mean_claims);

/// The key `loading` of a table, which needs a finite mean claim.
double read_loading(const Section& root, std::string_view table, const Portfolio& portfolio,
                    std::string_view remedy);

/// Refuses a grid with more than `most` cells.
void limit_grid(const Section& root, std::size_t cells, std::size_t most);

}  // namespace cramer
