#include "analytic/courses/scale_function.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytic/ruin/geometric_sum.hpp"
#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// W' in each of some cells, where W(0) = 1. With K(x) = λ P(X > x) + q it solves Volterra's equation
///
///   (c + δu) W'(u) = K(u) + ∫ W'(u - x) K(x) dx.
std::vector<double> scale_slopes(const ClaimProcess& process, Cover cover, double interest, double discount,
                                 std::size_t cells, double span) {
  const auto edge = [&](std::size_t j) { return std::min(static_cast<double>(j) * span, cover.retention); };
  std::vector<double> kernel;
  for (std::size_t j = 0; j < cells; ++j)
    kernel.push_back(process.layer_rate(edge(j), edge(j + 1)) / span + discount);
  std::vector<double> falling(cells);  // The weight of the cell that lies cells - i back.
  for (std::size_t i = 1; i < cells; ++i) falling[cells - i] = span * (kernel[i - 1] + kernel[i]) / 2;
  std::vector<double> slopes;
  for (std::size_t j = 0; j < cells; ++j) {
    heed_stop();
    const double income = cover.net_premium + interest * (static_cast<double>(j) + 0.5) * span;
    slopes.push_back(std::transform_reduce(slopes.begin(), slopes.end(),
                                           falling.end() - static_cast<std::ptrdiff_t>(j), kernel[j]) /
                     (income - span * kernel[0] / 2));
  }
  return slopes;
}

double work_of(double cells) { return cells * (cells + 2000); }

/// A cell must be short beside a claim, and beside the income between two claims.
double resolution(const ClaimProcess& process, Cover cover, double discount) {
  return std::min(process.mean_claim(cover.retention),
                  cover.net_premium / (process.expected_claims(1) + discount));
}

}  // namespace

Numeric dividends_until_ruin(const ClaimProcess& process, Cover cover, const SurplusRules& rules,
                             double initial_surplus, double budget) {
  if (rules.barrier == 0) return Numeric::missing(WhyMissing::unsupported);
  const auto solve = [&](std::size_t steps, double span, double /*allowance*/) {
    const std::vector<double> slopes =
        scale_slopes(process, cover, rules.interest, rules.discount, steps + 1, span);
    double scale = 1;
    for (std::size_t j = 0; j < steps; ++j)
      scale += slopes[j] * std::clamp(initial_surplus - static_cast<double>(j) * span, 0.0, span);
    // W' jumps where the claims have an atom. A claim of the whole surplus is no ruin, so its value above the
    // barrier counts.
    const double jump = std::abs(slopes[steps] - 2 * slopes[steps - 1] + slopes[steps - 2]) / slopes[steps];
    const double value = 2 * scale / (slopes[steps - 1] + slopes[steps]);
    return LatticeValue{value, value * (jump > 1e-3 ? jump : 1e-12), 0, work_of(static_cast<double>(steps))};
  };
  return refine_steps(solve, rules.barrier, resolution(process, cover, rules.discount), budget) +
         Numeric{std::max(initial_surplus - rules.barrier, 0.0), 0};
}

// Beyond the lattice only one claim can bring ruin, so W'/W is λ P(X > x) over the drift at x. How far that
// is off at the lattice's end goes into the error.
Numeric ruin_with_interest(const ClaimProcess& process, const RuinCell& cell, double interest,
                           double budget) {
  const Cover cover = cell.cover;
  const double claim = process.mean_claim(cover.retention);
  const double claims = process.layer_rate(0, cover.retention);
  const double range =
      4 * cell.initial_surplus + 40 * claim +
      (2 * std::max(claims - cover.net_premium, 0.0) + 10 * std::sqrt(claims * claim * interest)) / interest;
  const auto far_slope = [&](double x) {
    double rate = 0;
    for (const EventSource& source : process.sources)
      rate += x < cover.retention ? source.background * survival(source.claims.front(), x) : 0;
    return rate / (cover.net_premium + interest * x - process.layer_rate(0, std::min(x, cover.retention)));
  };
  const auto solve = [&](std::size_t steps, double span, double allowance) {
    const double cells = std::ceil(range / span);
    if (!(work_of(cells) <= allowance)) return LatticeValue();
    const std::vector<double> slopes =
        scale_slopes(process, cover, interest, 0.0, static_cast<std::size_t>(cells), span);
    const double end = cells * span;
    const double scale = std::accumulate(slopes.begin(), slopes.end(), 1 / span);
    const double rest =
        scale * std::expm1(end < cover.retention
                               ? integrate_tail(far_slope, end, std::min(cover.retention, 1e100))
                               : 0);
    const double mismatch = std::abs(slopes.back() - scale * span * far_slope(end - span / 2)) * cells;
    const auto middle = slopes.begin() + static_cast<std::ptrdiff_t>(steps);
    const double above = std::accumulate(middle, slopes.end(), rest);
    const double whole = std::accumulate(slopes.begin(), middle, 1 / span + above);
    return LatticeValue{above / whole, (0.1 * rest + mismatch + 1e-12 * above) / whole, 0, work_of(cells)};
  };
  return refine_steps(solve, cell.initial_surplus, resolution(process, cover, 0), budget);
}

}  // namespace cramer
