#include "inference/severity/distances.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
// Where the estimate is the constant F, from u = a to b on the law's own scale of probability,
// ∫ (F - u)²/(u (1 - u)) du = F² ln(b/a) + (1 - F)² ln((1 - a)/(1 - b)) - (b - a).
Distances distances(const LossSample& sample, const Depth& depth) {
  if (sample.exact.empty()) return {};
  const std::vector<double> reach = product_limit(sample);
  const double base = depth(sample.floor);
  // A loss exactly at the threshold would make the integral infinite.
  const double least = 0.1 / sample.size();
  double integral = 0;
  double widest = 0;
  double from = 0;
  double a = 0;
  for (std::size_t i = 0; i < reach.size(); ++i) {
    const bool open = i == sample.exact.size() && reach[i] == 0;
    const double loss = i < sample.exact.size() ? sample.exact[i] : sample.largest();
    const double to = open ? infinity : std::max(depth(loss) - base, least);
    const double b = -std::expm1(-to);
    const double below = 1 - reach[i];
    if (below > 0) integral += square(below) * std::log(b / a);
    if (reach[i] > 0 && to > from) integral += square(reach[i]) * (to - from);
    integral -= b - a;
    widest = std::max({widest, std::abs(below - a), std::abs(below - b)});
    from = to;
    a = b;
  }
  return {sample.size() * integral, widest};
}

}  // namespace cramer
