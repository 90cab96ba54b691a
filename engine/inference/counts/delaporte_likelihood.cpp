#include "inference/counts/delaporte_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// A function of x and y near a point: its value, and its first and second derivatives.
struct Jet {
  double value = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;

  Jet operator+(const Jet& o) const {
    return {value + o.value, x + o.x, y + o.y, xx + o.xx, xy + o.xy, yy + o.yy};
  }
  Jet operator*(double c) const { return {c * value, c * x, c * y, c * xx, c * xy, c * yy}; }
  Jet operator*(const Jet& o) const {
    return {value * o.value,
            x * o.value + value * o.x,
            y * o.value + value * o.y,
            xx * o.value + 2 * x * o.x + value * o.xx,
            xy * o.value + x * o.y + y * o.x + value * o.xy,
            yy * o.value + 2 * y * o.y + value * o.yy};
  }
  /// The chain rule, for an outer function with this value and these two derivatives.
  [[nodiscard]] Jet through(double f, double slope, double bend) const {
    return {f,
            slope * x,
            slope * y,
            slope * xx + bend * x * x,
            slope * xy + bend * x * y,
            slope * yy + bend * y * y};
  }
  /// Of c exp(i x + j y), where that is `value`.
  static Jet exponential(double value, double i, double j) {
    return Jet{1, i, j, i * i, i * j, j * j} * value;
  }
};

/// The derivatives of T ln P(0) + Σ #(N >= n) ln r(n), with the ratios r(n) = P(n)/P(n - 1) of Panjer's
/// recursion, as in `log_count_probabilities`. The value is left out, as it would cost a logarithm a class.
Jet delaporte_slopes(const CountTable& table, double mean, const Point& at) {
  if (table.size() > 10'000) heed_stop();
  const double variance = std::exp(at[0]);
  const double mixed = mean * std::exp(at[1]);
  const Jet background = Jet{mean} + Jet::exponential(-mixed, 0, 1);
  const Jet shape = Jet::exponential(square(mixed) / variance, -1, 2);
  const Jet scale = Jet::exponential(variance / mixed, 1, -1);
  const double p = 1 / (1 + scale.value);
  const Jet q = scale.through(scale.value * p, p * p, -2 * p * p * p);

  double reaching = std::accumulate(table.begin(), table.end(), 0.0);
  Jet sum = (background + shape * scale.through(std::log1p(scale.value), p, -p * p)) * -reaching;
  Jet carried = q;
  for (std::size_t n = 1; n < table.size(); ++n) {
    reaching -= table[n - 1];
    const Jet ratio = (background + shape * carried) * (1 / static_cast<double>(n));
    const double inverse = 1 / ratio.value;
    sum = sum + ratio.through(0, inverse, -square(inverse)) * reaching;
    carried = q + q * carried * ratio.through(inverse, -square(inverse), 2 * inverse * square(inverse));
  }
  return sum;
}

}  // namespace

MixedPoisson DelaporteLikelihood::law(const Point& at) const {
  return delaporte_from(mean_, std::exp(at[0]), mean_ * std::exp(at[1]));
}

bool DelaporteLikelihood::gains_from_background(const Point& at) const {
  return delaporte_slopes(table_, mean_, at).y < 0;
}

std::optional<Point> DelaporteLikelihood::quick_climb(Point start) const {
  for (int step = 0; step < 20; ++step) {
    const Jet f = delaporte_slopes(table_, mean_, start);
    // The curvature in y once x has been brought to its best. Where that is convex, its size says how far to
    // go.
    const double bend = f.yy - square(f.xy) / f.xx;
    const double dy = std::clamp((f.y - f.xy * f.x / f.xx) / std::abs(bend), -0.7, 0.7);
    const double dx = std::clamp(-(f.x + f.xy * dy) / f.xx, -0.7, 0.7);
    if (!(f.xx < 0) || !std::isfinite(dx + dy)) break;
    start[0] += dx;
    start[1] += dy;
    // The error after a step is of the order of its square.
    if (bend < 0 && std::abs(dx) + std::abs(dy) < 1e-4) return start;
  }
  return std::nullopt;
}

}  // namespace cramer
