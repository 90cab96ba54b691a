#include "analytic/ruin/numeric_ruin.hpp"

#include <algorithm>

#include "analytic/ruin/erlang_ruin.hpp"
#include "analytic/ruin/exponential_ruin.hpp"
#include "analytic/ruin/seal.hpp"
#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The Pollaczek-Khinchine formula: the largest loss is a geometric sum of ladder heights. A lattice claim
/// has heights that are uniform within each step, and half of each step goes to either end.
LatticeValue ultimate_ruin(const ClaimProcess& process, const RuinCell& cell, double span, double allowance) {
  const double level = cell.initial_surplus / span;
  const double work = 1000 * level;
  if (work > allowance) return {};
  const double nearest = std::round(level);
  const auto top = static_cast<std::size_t>(nearest);
  const LatticeLoss loss(process, cell.cover.retention, span, top);

  const double time_step = span / cell.cover.net_premium;
  const double ratio = time_step * loss.mean();
  const auto ladder = [&](auto exponent, auto less_one) {
    return time_step * (1.0 + less_one / 2.0) * exponent / less_one;
  };
  const double root = find_root_above(
      [&](double b) { return (b == 0 ? ratio : ladder(loss.exponent(b), std::expm1(b))) - 1; }, 0, 1 / level,
      loss.reach());
  const double decay = std::isnan(root) ? loss.reach() : root;
  Circle circle{transform_length(3 * (top + 2)), 0};
  const auto n = static_cast<double>(circle.length);
  circle.log_radius = std::abs(decay - 30 / n) < 1 / n ? -1 / n : decay - 30 / n;

  const std::vector<Complex> exponent = loss.exponent(circle);
  double tail = 0;
  double size = 0;
  for (std::size_t k = 0; k < circle.points(); ++k) {
    const Complex step = circle.less_one(k);
    heed_stop();
    const Complex heights = ladder(exponent[k], step);
    // The tail is known at half steps: interpolate between coefficients top - 1 and top.
    const Complex picker =
        circle.share(k) * (1.0 + (nearest + 0.5 - level) * step) * std::exp(-circle.log_power(k, top));
    const Complex term = picker / ((1.0 - heights) * step);
    tail += (term * (heights - ratio)).real();
    size += std::abs(term) * (1 + std::abs((heights - ratio) / (1.0 - heights)));
  }
  // Any height that the lattice cut off brings ruin.
  const double cut =
      process.layer_rate((nearest + 1) * span, cell.cover.retention) / cell.cover.net_premium / (1 - ratio);
  const double noise = 0x1p-48 * size + std::exp(-decay * level - 29) + 0x1p-48 * (cut + tail) / (1 - ratio);
  // Over the time that income takes to match the surplus, scaled by how long a path lingers.
  const double variance =
      loss.variance() * square(span) * cell.initial_surplus / (cell.cover.net_premium * (1 - ratio));
  return {cut + (1 - cut) * tail, noise, variance, work};
}

/// P(S(t) > 0).
double any_loss(const ClaimProcess& process, double horizon) {
  double intensity = 0;
  for (const EventSource& source : process.sources) {
    double positive = 0;
    for (const Severity& claim : source.claims) positive += (1 - positive) * survival(claim, 0);
    intensity += source.background * positive;
  }
  return -std::expm1(-intensity * horizon);
}

}  // namespace

Numeric lattice_ruin(const ClaimProcess& process, const RuinCell& cell, double budget) {
  if (const std::optional<double> outcome = certain_outcome(process, cell)) return {*outcome, 0};
  if (!process.is_poisson()) return erlang_ruin(process, cell, budget);

  const auto [retention, premium] = cell.cover;
  const bool ultimate = std::isinf(cell.horizon);
  const double range = cell.initial_surplus + (ultimate ? 0 : premium * cell.horizon);
  if (range <= 1e-11 * cell.initial_surplus) {
    const double value =
        ultimate ? process.layer_rate(0, retention) / premium : any_loss(process, cell.horizon);
    return {value, 1e-12 * value};
  }
  auto* solve = premium > 0 ? seal_ruin : terminal_ruin;
  if (ultimate) solve = ultimate_ruin;
  // Each component of each claim is discretised on its own.
  double parts = 0;
  for (const EventSource& source : process.sources) {
    for (const Severity& claim : source.claims)
      parts += static_cast<double>(claim.continuous.size() + claim.discrete.size());
  }
  Numeric ruin =
      refine([&](double span, double allowance) { return solve(process, cell, span, allowance); },
             aligned_span(process, retention, range / 200, range), budget / std::max(1.0, parts / 8),
             0.01 * square(cell.initial_surplus), ultimate ? infinity : budget / 16);
  ruin.value = std::min(ruin.value, 1.0);
  return ruin;
}

Numeric numeric_ruin(const ClaimProcess& process, const RuinCell& cell, double budget) {
  const Numeric exact = exponential_ruin(process, cell);
  return exact.why_missing == WhyMissing::none ? exact : lattice_ruin(process, cell, budget);
}

}  // namespace cramer
