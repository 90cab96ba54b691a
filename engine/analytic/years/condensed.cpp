#include "analytic/years/condensed.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "monitor/monitor.hpp"

namespace cramer {
std::optional<Severity> condensed(const Severity& claim) {
  constexpr std::size_t many = 64;
  Severity smooth{claim.continuous, {}};
  const double top = extent(smooth).high;
  if (claim.continuous.size() < many || std::isinf(top)) return std::nullopt;
  const double whole = survival(smooth, 0);
  const double lowest = upper_quantile(smooth, whole * (1 - 1e-6));
  if (!(lowest > 1e-30 * top)) return std::nullopt;

  // The parts that reach furthest come first, so that each can be dropped once it has ended.
  const auto end_of = [](const Part<Continuous>& part) { return extent_of(part.law).high; };
  std::ranges::sort(smooth.continuous, std::greater(), end_of);
  std::vector<double> knots{0, lowest};
  std::vector<double> masses;
  for (double tail = whole;;) {
    heed_stop();
    while (!smooth.continuous.empty() && end_of(smooth.continuous.back()) <= knots.back())
      smooth.continuous.pop_back();
    const double next = survival(smooth, knots.back());
    masses.push_back(std::exchange(tail, next) - next);
    if (knots.back() == top) break;
    // While nearly all claims are greater, the survival function is flat and wider steps will do.
    knots.push_back(std::min(knots.back() * (tail > 0.99 * whole ? 1.05 : 1.005), top));
  }
  Severity table{{{whole, Tabulated(knots, masses)}}, {}};

  std::vector<WeightedValue> atoms;
  double weight = 0;
  for (const auto& [share, law] : claim.discrete) {
    for (std::size_t i = 0; i < law.values().size(); ++i)
      atoms.push_back({law.values()[i], share * law.chance(i)});
    weight += share;
  }
  if (weight > 0) table.discrete.push_back({weight, Atoms::weighted(std::move(atoms))});
  return table;
}

}  // namespace cramer
