#include "model/treaties/programme.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace cramer {
namespace {

/// The most that these layers can take together of the unit of a claim just above `amount`. Those with the
/// same subject stack along the year's total, like a tower of stop losses; any others may all be open at
/// once.
double largest_share(const Programme& programme, std::vector<std::size_t> layers, double amount) {
  double sum = 0;
  while (!layers.empty()) {
    const Layer& first = programme.layers[layers.front()];
    const auto stack = std::ranges::partition(
        layers, [&](std::size_t j) { return !programme.layers[j].has_subject_of(first); });
    std::vector<Ramp> annuals;
    for (const std::size_t j : stack) annuals.push_back(programme.layers[j].annual);
    sum += first.per_claim.slope_at(amount) * Ramp::joint_share(annuals);
    layers.erase(stack.begin(), stack.end());
  }
  return sum;
}

std::vector<std::size_t> alternatives_on(const Programme& programme, std::size_t line) {
  for (const std::vector<std::size_t>& stage : programme.stages_on(line)) {
    std::set<double> attachments;
    for (const std::size_t j : stage) {
      for (const Ramp::Rise& rise : programme.layers[j].per_claim.rises()) attachments.insert(rise.from);
    }
    for (const double amount : attachments) {
      std::vector<std::size_t> open;
      std::ranges::copy_if(stage, std::back_inserter(open),
                           [&](std::size_t j) { return programme.layers[j].per_claim.slope_at(amount) > 0; });
      if (largest_share(programme, open, amount) > 1 + 1e-9) return open;
    }
  }
  return {};
}

}  // namespace

std::string Programme::view_name(std::size_t view) const {
  if (is_layer(view)) return layers[view].name;
  return view == gross() ? "gross" : "net";
}

std::vector<std::vector<std::size_t>> Programme::stages_on(std::size_t line) const {
  std::map<std::uint64_t, std::vector<std::size_t>> by_number;
  for (std::size_t j = 0; j < layers.size(); ++j) {
    if (layers[j].covers[line]) by_number[layers[j].stage].push_back(j);
  }
  std::vector<std::vector<std::size_t>> stages;
  for (auto& entry : by_number) stages.push_back(std::move(entry.second));
  return stages;
}

std::vector<Alternatives> find_alternatives(const Programme& programme, std::size_t lines) {
  std::vector<Alternatives> found;
  for (std::size_t line = 0; line < lines; ++line) {
    if (std::vector<std::size_t> layers = alternatives_on(programme, line); !layers.empty())
      found.push_back({std::move(layers), line});
  }
  return found;
}

ClaimReach claim_reach(const Programme& programme, std::size_t line) {
  ClaimReach reach{.shares = std::vector<double>(programme.net() + 1)};
  double kept = 1;  // The share of a small claim that gets to the current stage.
  double highest = 0;
  double limits = 0;
  for (const std::vector<std::size_t>& stage : programme.stages_on(line)) {
    double ceded = 0;
    for (const std::size_t j : stage) {
      const Layer& layer = programme.layers[j];
      for (const Ramp::Rise& rise : layer.per_claim.rises()) highest = std::max(highest, rise.to);
      limits += layer.limit();
      if (kept == 0) continue;
      const double seen = layer.per_claim.slope_at(0);
      const bool order_matters = seen > 0 && (layer.has_aggregate_terms() || layer.has_paid_reinstatements());
      reach.threshold =
          std::min(reach.threshold, order_matters ? 0 : layer.per_claim.proportional_up_to() / kept);
      ceded += seen * layer.annual.slope_at(0);
      reach.shares[j] = kept * seen * layer.annual.slope_at(0);
    }
    kept *= 1 - ceded > Ramp::least_share ? 1 - ceded : 0;
  }
  reach.shares[programme.gross()] = 1;
  reach.shares[programme.net()] = kept;
  reach.exhausting = (highest + limits) * (1 + 1e-9);
  return reach;
}

}  // namespace cramer
