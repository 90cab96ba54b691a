#include "analytic/ruin/optimal_retention.hpp"

#include <algorithm>

#include "analytic/ruin/lundberg.hpp"

namespace cramer {
namespace {

/// For shocks and renewal arrivals, where the paper's first-order condition does not hold.
double search(const RetentionProblem& problem, double initial_surplus, double horizon) {
  const auto log_bound = [&](double retention) {
    const LundbergTheory theory(problem.process, problem.cover_at(retention));
    return std::isinf(horizon) ? -theory.adjustment_coefficient()
                               : theory.log_gerber_bound(initial_surplus, horizon);
  };
  std::vector<double> retentions;
  std::vector<double> values;
  for (int step = -40; step <= 60; ++step) {
    retentions.push_back(problem.typical_claim() * std::exp2(step / 4.0));
    values.push_back(log_bound(retentions.back()));
  }
  if (std::ranges::none_of(values, [](double value) { return value < 0; })) return not_a_number;
  return refine_minimum(log_bound, retentions, values, 26);
}

}  // namespace

double RetentionProblem::typical_claim() const {
  double largest = 0;
  for (const EventSource& source : process.sources) {
    for (const Severity& claim : source.claims) largest = std::max(largest, mean(claim));
  }
  return largest > 0 ? largest : 1;
}

double best_retention_for_bound(const RetentionProblem& problem, double initial_surplus, double horizon) {
  const ClaimProcess& process = problem.process;
  if (!process.is_poisson() && !(process.is_sparre_andersen() && std::isinf(horizon))) return not_a_number;
  // Ceding everything is safe when u/t >= ξ - θ.
  if (certain_outcome(process, {problem.cover_at(0), initial_surplus, horizon}) == 0) return 0;
  if (process.has_shock() || process.has_renewal()) return search(problem, initial_surplus, horizon);

  const double profit = problem.premium - process.layer_rate(0, infinity);
  if (problem.loading <= 0 || profit + initial_surplus / horizon <= 0) return not_a_number;
  // At the optimum M = ln(1 + ξ)/r, where r is the exponent of the bound at M.
  const auto condition = [&](double retention) {
    const auto tilt = LundbergTheory(process, problem.cover_at(retention)).tilt(initial_surplus, horizon);
    return retention * tilt.value_or(Tilt()).claims - std::log1p(problem.loading);
  };
  const double retention =
      find_root_above(condition, 0, problem.typical_claim() / 16, 1e15 * problem.typical_claim());
  return std::isnan(retention) ? infinity : retention;
}

double refine_minimum(const RealFunction& objective, std::span<const double> retentions,
                      std::span<const double> values, int bits) {
  const auto comparable = [](double value) { return std::isnan(value) ? infinity : value; };
  const auto best =
      static_cast<std::size_t>(std::ranges::min_element(values, {}, comparable) - values.begin());
  const double high = retentions[std::min(best + 1, values.size() - 1)];
  if (std::isinf(retentions[best]) || std::isinf(values[best])) return retentions[best];
  const Minimum minimum = find_minimum(
      [&](double retention) { return std::min(comparable(objective(retention)), 1e300); },
      retentions[best == 0 ? 0 : best - 1], std::isinf(high) ? 2 * retentions[best] : high, bits);
  return minimum.value < values[best] ? minimum.at : retentions[best];
}

}  // namespace cramer
