#include "numerics/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// Richardson's extrapolation in span² of the last values in a sequence of halvings (at least four).
Numeric extrapolate(std::span<const double> values) {
  const std::span<const double> v = values.last(4);
  const auto limit = [&](std::size_t i) { return v[i] + (v[i] - v[i - 1]) / 3; };
  // Twice the last change covers convergence of only first order. The other terms guard against two
  // values agreeing by chance, as they can when a kink falls between lattice points.
  const double change = std::max(std::abs(limit(3) - limit(2)), std::abs(limit(2) - limit(1)) / 4);
  return {limit(3), 2 * change + 0.01 * std::abs(v[3] - v[2]) + 1e-7 * std::abs(v[3])};
}

}  // namespace

double common_divisor(std::span<const double> amounts, double least) {
  double divisor = 0;
  for (double amount : amounts) {
    const double slack = 1e-11 * std::max(amount, divisor);
    const double whole = amount;
    double rest = divisor;
    while (rest > slack + least * 1e-3) amount = std::exchange(rest, std::abs(std::remainder(amount, rest)));
    if (whole > 0) divisor = whole / std::round(whole / amount);
    if (whole > 0 && divisor < least) return 0;
  }
  const auto fits = [&](double amount) {
    return std::abs(std::remainder(amount, divisor)) <= 1e-11 * amount;
  };
  return std::ranges::all_of(amounts, fits) ? divisor : 0;
}

double aligned_span(double unit, double target) {
  return unit >= target ? unit / std::ceil(unit / target)
                        : unit * std::exp2(std::floor(std::log2(target / unit)));
}

Numeric refine(const std::function<LatticeValue(double, double)>& solve, double span, double budget,
               double harmless_variance, double ample) {
  Numeric best = Numeric::missing(WhyMissing::too_slow);
  std::vector<double> values;
  double variance = infinity;
  for (int halvings = 0; halvings < 40; ++halvings, span /= 2) {
    heed_stop();
    const LatticeValue level = solve(span, budget);
    if (std::isnan(level.value)) break;
    budget -= level.work;
    ample -= level.work;
    values.push_back(level.value);
    const bool resolved =
        variance - level.variance <= 0.1 * level.variance || level.variance <= harmless_variance;
    variance = level.variance;
    if (values.size() < 4 || !resolved) continue;
    best = extrapolate(values);
    const bool done = best.error <= (ample > 0 ? 2e-5 : 1e-4) * best.value || best.error <= level.noise;
    best.error += 2 * level.noise;
    if (best.error >= 0.1 * best.value)
      best = Numeric::missing(done ? WhyMissing::below_noise : WhyMissing::too_slow);
    if (done) break;
  }
  return best;
}

}  // namespace cramer
