#pragma once

#include "analytic/ruin/optimal_retention.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// What the ruin and retention studies both read.
struct Insurer {
  Portfolio portfolio;
  ClaimProcess process;
  double premium = 0;  ///< Gross, in one unit of time.
  std::vector<double> initial_surpluses;
  std::vector<double> horizons;
  Simulation simulation;

  [[nodiscard]] RetentionProblem at_loading(double loading) const { return {process, premium, loading}; }
};

/// The top-level keys of both studies.
Keys insurer_keys();

Insurer read_insurer(const Section& root);

/// The key `loading` of a table, which needs a finite mean claim.
double read_loading(const Section& root, std::string_view table, const Portfolio& portfolio,
                    std::string_view remedy);

/// Refuses a grid with more than `most` cells.
void limit_grid(const Section& root, std::size_t cells, std::size_t most);

}  // namespace cramer
