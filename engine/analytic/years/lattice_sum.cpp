#include "analytic/years/lattice_sum.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/constants.hpp"

namespace cramer {
namespace {

/// Reads the lattice by absolute step, from `first - 1` on.
struct Cells {
  const LatticeSum& sum;

  [[nodiscard]] std::size_t index(double step) const {
    return std::min(static_cast<std::size_t>(step) - sum.first, sum.tail.size() - 1);
  }
  [[nodiscard]] bool below(double step) const { return step < static_cast<double>(sum.first); }
  [[nodiscard]] double tail(double step) const { return below(step) ? 1 : sum.tail[index(step)]; }
  [[nodiscard]] double atom(double step) const { return below(step) ? 0 : sum.atomic[index(step)]; }
  [[nodiscard]] double smooth(double step) const {
    return std::max(tail(step - 1) - tail(step) - atom(step), 0.0);
  }

  /// The smooth mass of a cell that lies above its centre. The density can jump there, so the two neighbours
  /// decide.
  [[nodiscard]] double upper_half(double step) const {
    const double sides = smooth(step - 1) + smooth(step + 1);
    if (step == 0) return smooth(0);
    return smooth(step) * (sides > 0 ? smooth(step + 1) / sides : 0.5);
  }
};

}  // namespace

double LatticeSum::survival(double x) const {
  const Cells cells{*this};
  const double step = std::round(x / span);
  const double offset = 2 * (x / span - step);
  const double upper = cells.upper_half(step);
  if (offset >= -1e-14 * step) return cells.tail(step) + upper * (1 - offset);
  return cells.tail(step) + upper + cells.atom(step) - offset * (cells.smooth(step) - upper);
}

double LatticeSum::smooth_mass(double x) const { return Cells{*this}.smooth(std::round(x / span)); }

double LatticeSum::upper_quantile(double p) const {
  const auto found = std::ranges::find_if(tail, [&](double beyond) { return beyond <= p + noise; });
  const auto step = static_cast<double>(first + static_cast<std::size_t>(found - tail.begin()));
  if (step * span > top()) return top();
  const Cells cells{*this};
  const double upper = cells.upper_half(step);
  const double spare = p + noise - cells.tail(step);
  if (spare < upper) return (step + (1 - spare / upper) / 2) * span;
  const double into_lower = spare - upper - cells.atom(step);
  return into_lower <= 0 ? step * span
                         : (step - std::min(into_lower / (cells.smooth(step) - upper), 1.0) / 2) * span;
}

double LatticeSum::distorted_mean(double low, double high, const std::function<double(double)>& g) const {
  double sum = g(1) * (std::clamp(static_cast<double>(first) * span, low, high) - low);
  for (std::size_t j = std::max(first, static_cast<std::size_t>(low / span));
       j < first + tail.size() && static_cast<double>(j) * span < high; ++j) {
    sum += g(tail[j - first]) *
           (std::min(static_cast<double>(j + 1) * span, high) - std::max(static_cast<double>(j) * span, low));
  }
  return sum;
}

LayerMoments LatticeSum::layer_moments(double low, double high) const {
  const double sure = std::clamp(static_cast<double>(first) * span, low, high) - low;
  LayerMoments moments{sure, square(sure)};
  for (std::size_t j = std::max(first, static_cast<std::size_t>(low / span));
       j < first + tail.size() && static_cast<double>(j) * span < high; ++j) {
    const double from = std::max(static_cast<double>(j) * span, low) - low;
    const double to = std::min(static_cast<double>(j + 1) * span, high) - low;
    moments.mean += tail[j - first] * (to - from);
    moments.mean_square += tail[j - first] * (to - from) * (to + from);
  }
  return moments;
}

}  // namespace cramer
