#include "simulate/years/event_words.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>

namespace cramer {

/// Marsaglia and Tsang's (2000) method, for a shape of at least 1.
double EventWords::gamma(double shape) {
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double z = boost::random::normal_distribution<double>()(*this);
    const double root = 1 + c * z;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * square(z * z) || std::log(u) < z * z / 2 + d * (1 - v + std::log(v))) return d * v;
  }
}

// A beta variable is G(a)/(G(a) + G(b)), and G(s) is G(s + 1) U^(1/s). Those powers are kept as logarithms,
// since both can underflow.
double EventWords::draw(const EventLoss& loss) {
  if (loss.is_fixed()) return loss.mean;
  if (!loss.is_beta()) return uniform() * loss.exposure < loss.mean ? loss.exposure : 0;
  const double a = loss.a();
  const double b = loss.b();
  const double of_b = gamma(b < 1 ? b + 1 : b);
  double odds_against = of_b / gamma(a < 1 ? a + 1 : a);
  double log_power = 0;
  if (a < 1) log_power -= std::log(uniform()) / a;
  if (b < 1) log_power += std::log(uniform()) / b;
  if (log_power != 0) odds_against *= std::exp(std::min(log_power, 400.0));
  return loss.exposure / (1 + odds_against);
}

}  // namespace cramer
