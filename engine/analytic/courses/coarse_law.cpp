#include "analytic/courses/coarse_law.hpp"

#include <algorithm>
#include <cmath>

#include "monitor/monitor.hpp"

namespace cramer {
std::vector<Mass<double>> coarse_law(const Severity& law) {
  double tail = survival(law, 0);
  std::vector<Mass<double>> nodes{{1 - tail, 0}};
  if (tail == 0) return nodes;
  const double positive = tail;
  double low = 0;
  double high = std::max({upper_quantile(law, 0.98 * tail), 1e-5 * upper_quantile(law, 1e-2 * tail), 1e-200});
  // Cells widen where the tail falls slowly.
  for (double ratio = 1.05; tail > 1e-150 && high < 1e100; high *= ratio) {
    heed_stop();
    const double beyond = survival(law, high);
    if (beyond < tail) {
      const double excess = (layer_mean(law, low, high) - (high - low) * beyond) / (tail - beyond);
      nodes.push_back({tail - beyond, low + std::clamp(excess, 0.0, high - low)});
    }
    const bool is_slow =
        beyond < 1e-4 * positive && beyond < tail && beyond > (beyond < 1e-30 ? 0.01 : 0.6) * tail;
    ratio = std::clamp(1 + (ratio - 1) * (is_slow ? 1.2 : 0.7), 1.05, 4.0);
    low = high;
    tail = beyond;
  }
  if (tail > 1e-150) nodes.push_back({tail, high});
  return nodes;
}

std::vector<Mass<double>> coarse_law(const CountWindow& counts) {
  const std::size_t width = counts.probabilities.size() / 300 + 1;
  std::vector<Mass<double>> nodes;
  for (std::size_t i = 0; i < counts.probabilities.size(); ++i) {
    if (i % width == 0) nodes.emplace_back();
    Mass<double>& node = nodes.back();
    node.chance += counts.probabilities[i];
    if (node.chance > 0)
      node.value =
          std::lerp(node.value, counts.first + static_cast<double>(i), counts.probabilities[i] / node.chance);
  }
  return nodes;
}

double log_mgf(const std::vector<Mass<double>>& law, double r) {
  double excess = 0;
  double greatest = -infinity;
  for (const auto& [chance, value] : law) {
    if (chance == 0) continue;
    excess += chance * std::expm1(r * value);
    greatest = std::max(greatest, r * value);
  }
  if (excess > -0.5 && excess < 1e200) return std::log1p(excess);
  double sum = 0;
  for (const auto& [chance, value] : law) sum += chance > 0 ? chance * std::exp(r * value - greatest) : 0;
  return greatest + std::log(sum);
}

// The function is convex in s, so Newton's steps rise to its root.
double renewal_growth(const std::vector<Mass<double>>& waits, double log_factor) {
  double s = 0;
  for (int step = 0; step < 60; ++step) {
    const double log_discount = log_mgf(waits, -s);
    const double gap = log_discount + log_factor;
    if (!(gap > 1e-10 * log_factor)) return std::isnan(gap) ? infinity : s;
    double mean = 0;
    for (const auto& [chance, wait] : waits)
      mean += chance > 0 ? chance * wait * std::exp(-s * wait - log_discount) : 0;
    s += gap / mean;
  }
  return s;
}

}  // namespace cramer
