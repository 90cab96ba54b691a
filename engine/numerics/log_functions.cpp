#include "numerics/log_functions.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

/// Below this a probability is taken from its series.
constexpr double smallest = 1e-280;

}  // namespace

double log_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

double stirling(double x) {
  if (x < 15) return x * std::log(x) - x - log_gamma(x);
  const double r = 1 / (x * x);
  return (std::log(x) - log_two_pi) / 2 - (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
}

double log_gamma_lower(double shape, double x) {
  if (const double p = gamma_lower(shape, x); p > smallest) return std::log(p);
  double series = 1;
  for (int k = 60; k > 0; --k) series = 1 + series * x / (shape + k);
  return shape * std::log(x) - x - log_gamma(shape + 1) + std::log(series);
}

double log_gamma_upper(double shape, double x) {
  if (x <= 0) return 0;
  if (const double q = gamma_upper(shape, x); q > smallest) return std::log(q);
  double fraction = x + 61 - shape;  // Legendre's continued fraction
  for (int k = 30; k > 0; --k) fraction = x + 2 * k - 1 - shape - k * (k - shape) / fraction;
  return shape * std::log(x) - x - log_gamma(shape) - std::log(fraction);
}

double log_odds_survival(double a, double b, double log_odds) {
  const auto log_beta = [&] { return log_gamma(a) + log_gamma(b) - log_gamma(a + b); };
  if (log_odds < -600) return std::log1p(-std::exp(a * log_odds - log_beta()) / a);
  const double rest = 1 / (1 + std::exp(log_odds));
  if (log_odds < 600) {
    const double p = log_odds > 0 ? beta_lower(b, a, rest) : beta_upper(a, b, 1 / (1 + std::exp(-log_odds)));
    if (p > smallest) return std::log(p);
  }
  // The first step of the continued fraction.
  return -b * log_sum(0, log_odds) - a * log_sum(0, -log_odds) - log_beta() -
         std::log(b - b * rest * (a + b) / (b + 1));
}

}  // namespace cramer
