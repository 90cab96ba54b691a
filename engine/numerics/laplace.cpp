#include "numerics/laplace.hpp"

#include <cmath>
#include <numbers>
#include <vector>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr std::size_t averaged = 16;

/// Euler's average of the partial sums from the n-th on.
double euler_average(const std::vector<double>& partial_sums, std::size_t n) {
  double sum = 0;
  double weight = std::ldexp(1.0, -static_cast<int>(averaged));
  for (std::size_t j = 0; j <= averaged; ++j) {
    sum += weight * partial_sums[n + j];
    weight *= static_cast<double>(averaged - j) / static_cast<double>(j + 1);
  }
  return sum;
}

/// Abate and Whitt's trapezoid rule on the line Re s = A/2t. It adds exp(-A) G(3t), which the error leaves
/// out.
Numeric along_line(const Transform& transform, double time, double damping) {
  std::vector<double> partial_sums;
  double size = 0;
  for (std::size_t n = 32;; n *= 2) {
    heed_stop();
    for (std::size_t k = partial_sums.size(); k <= n + averaged; ++k) {
      const Complex s = Complex(damping / 2, std::numbers::pi * static_cast<double>(k)) / time;
      const Complex term = transform(s) / s * (std::exp(damping / 2) / time * (k == 0 ? 0.5 : 1));
      size += std::abs(term);
      partial_sums.push_back((k == 0 ? 0 : partial_sums.back()) + (k % 2 == 0 ? term.real() : -term.real()));
    }
    const double value = euler_average(partial_sums, n);
    const double change = std::abs(value - euler_average(partial_sums, n / 2));
    const double rounding = 1e-14 * size;
    if (!(change > 1e-9 * std::abs(value) + rounding) || n == 512) return {value, 2 * change + rounding};
  }
}

}  // namespace

// Where G is still tiny beside G(3t), a line further right is needed.
Numeric invert_increments(const Transform& transform, double time) {
  Numeric best{0, infinity};
  if (std::isinf(time)) {
    best.value = transform(0).real();
    best.error = 1e-9 * best.value;
  }
  double before = infinity;
  for (double damping = 17; std::isfinite(time) && damping < 200 && !(best.error < 1e-6 * best.value);
       damping *= 1.35) {
    const Numeric found = along_line(transform, time, damping);
    if (!(found.error < best.error)) break;
    if (const double error = found.error + std::abs(found.value - before); error < best.error)
      best = {found.value, error};
    before = found.value;
  }
  return best.error < 1e-3 * best.value ? best : Numeric::missing(WhyMissing::below_noise);
}

}  // namespace cramer
