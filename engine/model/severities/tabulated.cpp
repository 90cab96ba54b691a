#include "model/severities/tabulated.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

Tabulated::Tabulated(std::span<const double> knots, std::span<const double> masses) {
  for (; masses.back() <= 0; knots = knots.first(knots.size() - 1)) masses = masses.first(masses.size() - 1);
  for (; masses.front() <= 0; knots = knots.subspan(1)) masses = masses.subspan(1);
  Table table{
      {knots.begin(), knots.end()}, std::vector<double>(knots.size()), std::vector<double>(knots.size())};
  for (std::size_t i = masses.size(); i-- > 0;)
    table.tails[i] = table.tails[i + 1] + std::max(masses[i], 0.0);
  const double total = table.tails.front();
  for (std::size_t i = masses.size(); i-- > 0;) {
    table.tails[i] /= total;
    table.stop_losses[i] =
        table.stop_losses[i + 1] + (knots[i + 1] - knots[i]) * (table.tails[i] + table.tails[i + 1]) / 2;
  }
  table_ = std::make_shared<const Table>(std::move(table));
}

std::size_t Tabulated::next_knot(double x) const {
  const auto found = static_cast<std::size_t>(std::ranges::upper_bound(knots(), x) - knots().begin());
  return std::clamp<std::size_t>(found, 1, knots().size() - 1);
}

double survival(const Tabulated& claim, double x) {
  const auto& [knots, tails, stop_losses] = *claim.table_;
  const std::size_t next = claim.next_knot(x);
  return std::lerp(tails[next], tails[next - 1], (knots[next] - x) / (knots[next] - knots[next - 1]));
}

double stop_loss(const Tabulated& claim, double x) {
  const auto& [knots, tails, stop_losses] = *claim.table_;
  const std::size_t next = claim.next_knot(x);
  return stop_losses[next] + (knots[next] - x) * (survival(claim, x) + tails[next]) / 2;
}

// A uniform law on [a, b] has the moment (a^k + a^(k-1) b + ... + b^k)/(k + 1).
double moment(const Tabulated& claim, int order) {
  const auto& [knots, tails, stop_losses] = *claim.table_;
  if (order == 1) return knots.front() + stop_losses.front();
  double sum = 0;
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    double powers = 1;
    double of_high = 1;
    for (int k = 0; k < order; ++k) {
      of_high *= knots[i + 1];
      powers = powers * knots[i] + of_high;
    }
    sum += (tails[i] - tails[i + 1]) * powers / (order + 1);
  }
  return sum;
}

}  // namespace cramer
