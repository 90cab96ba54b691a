#include "model/treaties/layer.hpp"

#include <algorithm>

namespace cramer {

bool Layer::shares_a_line_with(const Layer& other) const {
  return !std::ranges::equal(lines, other.lines, [](const CoveredLine& a, const CoveredLine& b) {
    return !(a.covered && b.covered);
  });
}

Payout Layer::on_claim(std::size_t line) const {
  const CoveredLine& own = lines[line];
  if (!own.covered) return {Ramp()};
  if (own.annual_total)
    return {Ramp::proportion(per_claim.first_share() * own.share * per_event.first_share())};
  if (own.index == 1 && own.share == 1) return per_claim;
  return {per_claim.ramp.stretched(own.index).then(Ramp::proportion(own.share)), per_claim.franchise};
}

Payout Layer::on_lone_event(std::size_t line) const {
  return lines[line].annual_total || !has_event_terms() ? on_claim(line) : on_claim(line).then(per_event);
}

}  // namespace cramer
