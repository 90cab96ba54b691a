#include "analytic/years/rare_year.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/years/payment.hpp"
#include "model/severities/survival_rule.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

double payments_above(const std::vector<PaidClaims>& lines, double y) {
  double count = 0;
  for (const PaidClaims& line : lines) count += line.rate * survival(*line.claim, line.ramp, y);
  return count;
}

RareYear once_in(double years, const std::vector<PaidClaims>& lines) {
  const auto expected_above = [&](double y) { return years * payments_above(lines, y); };
  double top = 0;
  for (const PaidClaims& line : lines) top = std::max(top, line.ramp.top());
  // The usual layer is filled often enough, and needs no search.
  if (std::isfinite(top) && expected_above(top * (1 - 1e-9)) > 1) return {top, square(top)};

  const double y = invert_survival(expected_above, 1, 0, largest_amount);
  RareYear rare{y, square(y)};
  for (const PaidClaims& line : lines) {
    if (line.rate == 0) continue;
    const Payment beyond{*line.claim, line.ramp.then(Ramp::layer(y, infinity))};
    const double excess = years * line.rate * beyond.layer_mean(0, infinity);
    rare.excess += excess;
    rare.squared += years * line.rate * beyond.second_moment() + (y > 0 ? 2 * y * excess : 0);
  }
  return rare;
}

}  // namespace cramer
