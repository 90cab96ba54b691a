#pragma once

#include <optional>

#include "inference/credibility/bonus_malus.hpp"
#include "inference/credibility/heterogeneity.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/study.hpp"

namespace cramer {

inline constexpr std::array<std::string_view, 3> coefficient_names{"frequency", "cost", "pure_premium"};

/// The three models of a portfolio.
struct BonusMalusSystem {
  GammaHeterogeneity gamma;
  NormalHeterogeneity lognormal;
  NormalHeterogeneity correlated;
  bool has_costs = false;
  std::vector<double> frequencies;  ///< A priori, for a year; each simulated policy draws one.

  // From a panel: the error of the frequency's variance by moments, and that variance by maximum likelihood.
  double frequency_variance_error = not_a_number;
  Parameter by_likelihood{"frequency_variance"};

  /// Without costs there is only the first coefficient.
  [[nodiscard]] std::size_t quantities() const { return has_costs ? 3 : 1; }
};

/// Policies by period, and the cost of each claim.
struct PolicyPanel : ClaimPanel {
  std::vector<std::string> names;
  std::vector<std::size_t> cost_rows;  ///< The row that each cost belongs to.
  std::vector<double> costs;
};

PolicyPanel read_policy_panel(const Section& data, const Section& keys);

/// Reports the a priori rating, the tests and each policy's coefficients. Empty if the rating has no fit.
std::optional<BonusMalusSystem> rate_panel(const PolicyPanel& panel, Findings& findings);

/// The paper's tables 3 to 5: coefficients for these histories, by simulation and by quadrature.
void tabulate_coefficients(const BonusMalusSystem& system, const std::vector<History>& histories,
                           const Simulation& simulation, Scheduler& scheduler, Findings& findings);

/// Follows simulated policies to each of these ascending years.
void simulate_portfolio(const BonusMalusSystem& system, const std::vector<double>& years,
                        const Simulation& simulation, Scheduler& scheduler, Findings& findings);

}  // namespace cramer
