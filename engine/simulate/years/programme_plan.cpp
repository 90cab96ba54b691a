#include "simulate/years/programme_plan.hpp"

#include <algorithm>
#include <map>

namespace cramer {
namespace {

using kernels::StagePlan;

kernels::Bands bands_of(const Ramp& ramp) {
  kernels::Bands bands;
  for (const Ramp::Rise& rise : ramp.rises()) bands.push_back({rise.from, rise.to, rise.width, rise.slope});
  return bands;
}

kernels::LayerPlan plan_layer(const Layer& layer) {
  kernels::LayerPlan plan{
      bands_of(layer.per_claim),   bands_of(layer.annual), bands_of(layer.reinstatement_premium), {},
      layer.has_aggregate_terms(), layer.pro_rata_time};
  if (plan.annual.empty()) plan.annual.push_back({0, infinity, infinity, 0});
  if (std::ranges::count(layer.covers, false) > 0)
    plan.covers.assign(layer.covers.begin(), layer.covers.end());
  return plan;
}

/// What a stage takes of a claim when every stack is open as wide as it can be.
struct Takings {
  std::vector<Ramp> ramps;
  std::vector<const Layer*> takers;
};

/// Also fills in what each stack leaves unused.
Takings widest_takings(const Programme& programme, StagePlan& stage) {
  Takings takings;
  for (const std::size_t j : stage.plain)
    takings.ramps.push_back(takings.takers.emplace_back(&programme.layers[j])->lone_claim());
  for (kernels::AggregateStack& stack : stage.stacks) {
    std::vector<Ramp> annuals;
    for (const std::size_t j : stack.layers) annuals.push_back(programme.layers[j].annual);
    const double widest = Ramp::joint_share(annuals);
    stack.unused = bands_of(Ramp::left_by(annuals, widest));
    const Layer* first = takings.takers.emplace_back(&programme.layers[stack.layers.front()]);
    takings.ramps.push_back(first->per_claim.then(Ramp::proportion(widest)));
  }
  return takings;
}

std::vector<StagePlan::KeptBand> kept_bands(const Takings& takings, std::size_t lines) {
  const std::vector<double> edges = Ramp::edges_of(takings.ramps);
  std::vector shares(edges.size() - 1, std::vector<double>(lines));
  for (std::size_t line = 0; line < lines; ++line) {
    std::vector<Ramp> own;
    for (std::size_t k = 0; k < takings.ramps.size(); ++k) {
      if (takings.takers[k]->covers[line]) own.push_back(takings.ramps[k]);
    }
    const std::vector<double> kept = Ramp::left_by(own).slopes_between(edges);
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i][line] = kept[i];
  }
  std::vector<StagePlan::KeptBand> bands;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const auto [least, most] = std::ranges::minmax(shares[i]);
    if (least == most) shares[i].resize(1);
    if (!bands.empty() && bands.back().to == edges[i] && bands.back().shares == shares[i]) {
      bands.back().to = edges[i + 1];
    } else if (most > 0) {
      bands.push_back({edges[i], edges[i + 1], shares[i]});
    }
  }
  return bands;
}

}  // namespace

kernels::ProgrammePlan plan_programme(const Programme& programme, std::size_t lines, bool ground_up) {
  kernels::ProgrammePlan plan{{}, {}, ground_up};
  std::map<std::uint64_t, StagePlan> stages;
  for (std::size_t j = 0; j < programme.layers.size(); ++j) {
    const Layer& layer = programme.layers[j];
    plan.layers.push_back(plan_layer(layer));
    StagePlan& stage = stages[layer.stage];
    if (!layer.has_aggregate_terms()) {
      stage.plain.push_back(j);
      continue;
    }
    const auto stack = std::ranges::find_if(stage.stacks, [&](const kernels::AggregateStack& other) {
      return programme.layers[other.layers.front()].has_subject_of(layer);
    });
    (stack != stage.stacks.end() ? *stack : stage.stacks.emplace_back()).layers.push_back(j);
  }
  for (auto& [number, stage] : stages) {
    stage.kept = kept_bands(widest_takings(programme, stage), lines);
    plan.stages.push_back(std::move(stage));
  }
  return plan;
}

}  // namespace cramer
