#include "model/treaties/programme.hpp"
#include "model/treaties/broken_ramp.hpp"

#include <algorithm>
#include <map>

namespace cramer {

std::string Programme::view_name(std::size_t view) const {
  if (is_layer(view)) return layers[view].name;
  return view == gross() ? "gross" : "net";
}

std::vector<std::vector<std::size_t>> Programme::stages_on(std::size_t line) const {
  std::map<std::uint64_t, std::vector<std::size_t>> by_number;
  for (std::size_t j = 0; j < layers.size(); ++j) {
    if (layers[j].covers(line)) by_number[layers[j].stage].push_back(j);
  }
  std::vector<std::vector<std::size_t>> stages;
  for (auto& entry : by_number) stages.push_back(std::move(entry.second));
  return stages;
}

ClaimReach claim_reach(const Programme& programme, std::size_t line) {
  ClaimReach reach{.shares = std::vector<double>(programme.net() + 1)};
  const double factor = programme.claim_factor(line);
  double kept = factor;  // The share of a small claim that gets to the current stage.
  double highest = 0;
  double limits = 0;
  for (const std::vector<std::size_t>& stage : programme.stages_on(line)) {
    double ceded = 0;
    for (const std::size_t j : stage) {
      const Layer& layer = programme.layers[j];
      const Payout payout = layer.on_lone_event(line);
      highest = std::max(highest, BrokenRamp(payout).end());
      limits += payout.ramp.top();
      if (kept == 0) continue;
      const double seen = payout.first_share();
      const bool order_matters = seen > 0 && (layer.has_aggregate_terms() || layer.has_paid_reinstatements());
      reach.threshold = std::min(reach.threshold, order_matters ? 0 : payout.proportional_up_to() / kept);
      ceded += seen * layer.annual.slope_at(0);
      reach.shares[j] = kept * seen * layer.annual.slope_at(0);
    }
    kept *= 1 - ceded > Ramp::least_share ? 1 - ceded : 0;
  }
  reach.shares[programme.gross()] = factor;
  reach.shares[programme.net()] = kept;
  reach.exhausting = factor > 0 ? (highest + limits) * (1 + 1e-9) / factor : 0;
  return reach;
}

}  // namespace cramer
