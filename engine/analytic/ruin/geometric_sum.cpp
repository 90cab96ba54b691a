#include "analytic/ruin/geometric_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// Adds an exponential amount, whose mean is kept on the lattice, to a law of total mass `mass`.
void add_exponential(std::vector<double>& tails, double mass, double rate_per_step) {
  const double ends = -std::expm1(-rate_per_step);
  const double moves = ends / rate_per_step;
  double earlier = mass;
  for (double& tail : tails) {
    const double own = tail;
    tail = std::lerp(own, earlier, moves);
    earlier = earlier * (1 - ends) + own * ends;
  }
}

}  // namespace

std::vector<double> geometric_sum_tails(const std::vector<double>& tails, double chance) {
  const std::size_t size = tails.size();
  std::vector<double> falling(size);  // The probability of the height size - i.
  for (std::size_t i = 1; i < size; ++i) falling[size - i] = tails[i - 1] - tails[i];
  std::vector<double> sums;
  for (std::size_t j = 0; j < size; ++j) {
    heed_stop();
    sums.push_back(std::transform_reduce(sums.begin(), sums.end(),
                                         falling.end() - static_cast<std::ptrdiff_t>(j), tails[j]) /
                   (1 - chance + tails[0]));
  }
  return sums;
}

Numeric refine_steps(const std::function<LatticeValue(std::size_t, double, double)>& solve, double level,
                     double mean_claim, double budget) {
  const double span = level > 0 ? level / std::max(std::ceil(level / mean_claim), 16.0) : mean_claim / 2;
  const auto on_lattice = [&](double own_span, double allowance) {
    const double steps = std::round(level / own_span);
    return square(steps) > allowance ? LatticeValue()
                                     : solve(static_cast<std::size_t>(steps), own_span, allowance);
  };
  return refine(on_lattice, span, budget, 0);
}

// Dufresne and Gerber's formula: the largest loss is a geometric sum of ladder heights, with an exponential
// amount of mean σ²/2c before each and after the last.
Numeric perturbed_ruin(const ClaimProcess& process, const RuinCell& cell, double volatility, double budget) {
  if (cell.initial_surplus == 0) return {1, 0};
  const Cover cover = cell.cover;
  const double chance = process.layer_rate(0, cover.retention) / cover.net_premium;
  const auto solve = [&](std::size_t steps, double span, double /*allowance*/) {
    std::vector<double> tails;
    for (std::size_t j = 0; j <= steps; ++j)
      tails.push_back(process.layer_rate(std::min((static_cast<double>(j) + 0.5) * span, cover.retention),
                                         cover.retention) /
                      cover.net_premium);
    const double rate_per_step = 2 * cover.net_premium / square(volatility) * span;
    add_exponential(tails, chance, rate_per_step);
    tails = geometric_sum_tails(tails, chance);
    add_exponential(tails, 1, rate_per_step);
    const auto size = static_cast<double>(steps);
    return LatticeValue{(tails[steps - 1] + tails[steps]) / 2, 1e-12 * tails[steps], 0, size * (size + 2000)};
  };
  return refine_steps(solve, cell.initial_surplus, process.mean_claim(cover.retention), budget);
}

}  // namespace cramer
