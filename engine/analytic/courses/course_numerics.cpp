#include "analytic/courses/course_numerics.hpp"

#include <cmath>

#include "analytic/courses/scale_function.hpp"
#include "analytic/courses/year_end_ruin.hpp"
#include "analytic/ruin/exponential_ruin.hpp"
#include "analytic/ruin/geometric_sum.hpp"
#include "analytic/ruin/numeric_ruin.hpp"

namespace cramer {
namespace {

/// Null unless claims come singly from a Poisson process, against a positive premium, and are always
/// observed.
const ClaimProcess* compound_poisson(const Cedant& cedant) {
  const std::optional<ClaimProcess>& process = cedant.process;
  const bool applies = process && process->is_poisson() && !process->has_shock() &&
                       cedant.cover.net_premium > 0 && !cedant.rules.at_year_ends() &&
                       std::isfinite(process->mean_claim(cedant.cover.retention));
  return applies ? &*process : nullptr;
}

}  // namespace

Numeric exact_ruin(const Cedant& cedant, double initial_surplus, double horizon) {
  if (cedant.process && cedant.rules.leave_ruin_plain())
    return exponential_ruin(*cedant.process, cedant.cell(initial_surplus, horizon));
  return exponential_course_ruin(cedant, initial_surplus, horizon);
}

Numeric numeric_ruin(const Cedant& cedant, double initial_surplus, double horizon, double budget) {
  const SurplusRules& rules = cedant.rules;
  const RuinCell cell = cedant.cell(initial_surplus, horizon);
  if (rules.at_year_ends()) return year_end_ruin(cedant, initial_surplus, horizon, budget);
  if (cedant.process && rules.leave_ruin_plain()) return numeric_ruin(*cedant.process, cell, budget);
  const Numeric exact = exponential_course_ruin(cedant, initial_surplus, horizon);
  const ClaimProcess* process = compound_poisson(cedant);
  if (exact.why_missing == WhyMissing::none || process == nullptr || std::isfinite(horizon) ||
      rules.has_barrier())
    return exact;
  if (rules.interest > 0) return ruin_with_interest(*process, cell, rules.interest, budget);
  return certain_outcome(*process, cell) == 1 ? Numeric{1, 0}
                                              : perturbed_ruin(*process, cell, rules.volatility, budget);
}

Numeric numeric_cash_flow(const Cedant& cedant, CashKind kind, double initial_surplus, double horizon,
                          double budget) {
  const Numeric exact = exponential_cash_flow(cedant, kind, initial_surplus, horizon);
  const ClaimProcess* process = compound_poisson(cedant);
  if (exact.why_missing == WhyMissing::none || process == nullptr || std::isfinite(horizon) ||
      cedant.rules.injections)
    return exact;
  return dividends_until_ruin(*process, cedant.cover, cedant.rules, initial_surplus, budget);
}

// The secant method on the logarithms of both.
Numeric numeric_capital(const Cedant& cedant, double probability, double horizon, double guess,
                        double budget) {
  const auto gap_at = [&](double level) {
    const Numeric ruin = numeric_ruin(cedant, level, horizon, budget / 3);
    return Numeric{std::log(ruin.value / probability), ruin.error / ruin.value, ruin.why_missing};
  };
  double level = guess;
  Numeric gap = gap_at(level);
  if (gap.why_missing != WhyMissing::none) return Numeric::missing(gap.why_missing);
  const Numeric beside = gap_at(1.02 * level);
  const double slope = (gap.value - beside.value) / std::log(1.02);
  const double doubt = 0.2 + (gap.error + beside.error) / (gap.value - beside.value);
  for (int step = 0; step < 5 && slope > 0 && doubt < 0.7 && gap.why_missing == WhyMissing::none; ++step) {
    level *= std::exp(gap.value / slope);
    if (std::abs(gap.value) <= 10 * gap.error + 1e-7)
      return {level, level * (gap.error + doubt * std::abs(gap.value)) / slope};
    gap = gap_at(level);
  }
  return Numeric::missing(WhyMissing::below_noise);
}

}  // namespace cramer
