#include "model/treaties/layer_gap.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cramer {
double greatest_gap(const Layer& a, const Layer& b, double loss) {
  constexpr double most_claims = 50;
  // Lone claims do not show these differences.
  if (a.stage != b.stage || a.basis != b.basis || a.surplus != b.surplus ||
      (a.basis == Basis::claim && a.per_event != b.per_event))
    return loss;
  double gap = 0;
  for (std::size_t line = 0; line < a.lines.size(); ++line) {
    const Payout of_a = a.on_lone_event(line);
    const Payout of_b = b.on_lone_event(line);
    const std::array ramps{of_a.ramp, of_b.ramp, of_a.ramp.then(a.annual), of_b.ramp.then(b.annual)};
    std::vector<double> sizes = Ramp::edges_of(ramps);
    sizes.insert(sizes.end(),
                 {of_a.franchise, of_b.franchise, ramps[2].first_at(loss), ramps[3].first_at(loss)});
    std::erase(sizes, infinity);
    const double limit = std::max(of_a.ramp.top(), of_b.ramp.top());
    const double enough = std::max(a.annual.first_at(std::min(loss, a.annual.top())),
                                   b.annual.first_at(std::min(loss, b.annual.top())));
    const int claims = limit > 0 ? static_cast<int>(std::min(std::ceil(enough / limit) + 1, most_claims)) : 0;
    for (const double size : sizes) {
      for (int count = 1; count <= claims; ++count)
        gap = std::max(gap, std::abs(a.annual(count * of_a(size)) - b.annual(count * of_b(size))));
    }
  }
  return gap > 0 ? std::min(gap, loss) : loss;
}

}  // namespace cramer
