#include "analytic/ruin/optimal_retention.hpp"

#include <algorithm>
#include <numeric>

#include "analytic/ruin/lundberg.hpp"
#include "execution/parallel.hpp"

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

double search_side_by_side(const std::function<Numeric(double)>& objective,
                           std::span<const double> retentions, std::span<const double> values) {
  constexpr std::size_t inner_points = 6;
  std::vector<double> at(retentions.begin(), retentions.end());
  std::vector<double> found(values.begin(), values.end());
  const auto step_by_step = [&] {
    return refine_minimum([&](double retention) { return objective(retention).value; }, at, found, 9);
  };
  // Each round keeps the least value with its two neighbours, and fills the gaps between them evenly.
  for (int round = 0;; ++round) {
    const auto best = static_cast<std::size_t>(std::ranges::min_element(found) - found.begin());
    if (best == 0 || best + 1 == at.size() || std::isinf(at[best + 1]) ||
        std::ranges::any_of(found, [](double value) { return std::isnan(value); }))
      return step_by_step();
    at = {at[best - 1], at[best], at[best + 1]};
    found = {found[best - 1], found[best], found[best + 1]};
    if (round == 2) break;
    constexpr std::size_t parts = inner_points / 2 + 1;
    std::vector<double> finer{at.front()};
    for (std::size_t i = 1; i <= 2 * parts; ++i) {
      const std::size_t gap = (i - 1) / parts;
      finer.push_back(std::lerp(at[gap], at[gap + 1], static_cast<double>(i - gap * parts) / parts));
    }
    found = map_indices(finer.size(), [&](std::size_t i) {
      return i % parts == 0 ? found[i / parts] : objective(finer[i]).value;
    });
    at = std::move(finer);
  }
  // The vertex of the parabola through the last three, unless its value shows a kink.
  const double slope = (found[1] - found[0]) / (at[1] - at[0]);
  const double bend = ((found[2] - found[1]) / (at[2] - at[1]) - slope) / (at[2] - at[0]);
  if (!(bend > 0)) return at[1];
  const double vertex = std::midpoint(at[0], at[1]) - slope / (2 * bend);
  const double expected = found[0] + (vertex - at[0]) * (slope + bend * (vertex - at[1]));
  const Numeric there = objective(vertex);
  return std::abs(there.value - expected) <= there.error ? vertex : step_by_step();
}

}  // namespace cramer
