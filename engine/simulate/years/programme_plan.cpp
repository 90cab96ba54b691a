#include "simulate/years/programme_plan.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace cramer {
namespace {

using kernels::StagePlan;

kernels::Bands bands_of(const Ramp& ramp) {
  kernels::Bands bands;
  for (const Ramp::Rise& rise : ramp.rises()) bands.push_back({rise.from, rise.to, rise.width, rise.slope});
  return bands;
}

Payout claim_payout(const Layer& layer, std::size_t line, bool listed) {
  return listed ? layer.on_claim(line) : layer.on_lone_event(line);
}

/// One entry for each kind of line. Lines that differ only in a share are of one kind.
std::vector<kernels::ClaimTerms> plan_claim_terms(const Layer& layer, bool listed) {
  using Kind = std::pair<Payout, bool>;
  std::vector<Kind> kinds;
  std::vector<kernels::ClaimTerms> terms;
  for (std::size_t line = 0; line < layer.lines.size(); ++line) {
    Kind kind{claim_payout(layer, line, listed), layer.lines[line].share_by_row};
    Ramp& ramp = kind.first.ramp;
    if (ramp.top() == 0) continue;
    const double share = ramp.is_proportional() ? std::exchange(ramp, Ramp::identity()).slope_at(0) : 1;
    const auto at = static_cast<std::size_t>(std::ranges::find(kinds, kind) - kinds.begin());
    if (at == kinds.size()) {
      kinds.push_back(kind);
      terms.push_back({{bands_of(ramp), kind.first.franchise},
                       std::vector<double>(layer.lines.size()),
                       kind.second ? bands_of(layer.surplus) : kernels::Bands()});
    }
    terms[at].shares[line] = share;
  }
  if (terms.empty()) terms.emplace_back();
  if (std::vector<double>& shares = terms.front().shares; std::ranges::count(shares, 1) == std::ssize(shares))
    shares.clear();
  return terms;
}

kernels::LayerPlan plan_layer(const Layer& layer, bool listed) {
  kernels::LayerPlan plan{plan_claim_terms(layer, listed), {},
                          bands_of(layer.annual),          bands_of(layer.reinstatement_premium),
                          layer.has_aggregate_terms(),     layer.pro_rata_time};
  if (listed && layer.has_event_terms())
    plan.per_event = {bands_of(layer.per_event.ramp), layer.per_event.franchise};
  if (plan.annual.empty()) plan.annual.push_back({0, infinity, infinity, 0});
  return plan;
}

/// True if what the layer leaves of a claim is no continuous function of that claim and the year's total.
bool must_be_subtracted(const kernels::LayerPlan& plan) {
  return plan.per_event || std::ranges::any_of(plan.per_claim, [](const kernels::ClaimTerms& terms) {
           return terms.payout.franchise > 0 || !terms.surplus.empty();
         });
}

/// A layer or a stack, and the greatest share that it can take of its subject.
struct Taker {
  const Layer* layer;
  Ramp share;
};

/// Also fills in what each stack leaves unused.
std::vector<Taker> widest_takers(const Programme& programme, StagePlan& stage) {
  std::vector<Taker> takers;
  for (const std::size_t j : stage.plain)
    takers.push_back({&programme.layers[j], programme.layers[j].annual});
  for (kernels::AggregateStack& stack : stage.stacks) {
    std::vector<Ramp> annuals;
    for (const std::size_t j : stack.layers) annuals.push_back(programme.layers[j].annual);
    const double widest = Ramp::joint_share(annuals);
    stack.unused = bands_of(Ramp::left_by(annuals, widest));
    takers.push_back({&programme.layers[stack.layers.front()], Ramp::proportion(widest)});
  }
  return takers;
}

std::vector<StagePlan::KeptBand> kept_bands(const std::vector<Taker>& takers, std::size_t lines) {
  std::vector<Ramp> kept;
  for (std::size_t line = 0; line < lines; ++line) {
    std::vector<Ramp> taken;
    for (const auto& [layer, share] : takers) taken.push_back(layer->on_lone_event(line).ramp.then(share));
    kept.push_back(Ramp::left_by(taken));
  }
  const std::vector<double> edges = Ramp::edges_of(kept);
  std::vector shares(edges.size() - 1, std::vector<double>(lines));
  for (std::size_t line = 0; line < lines; ++line) {
    const std::vector<double> slopes = kept[line].slopes_between(edges);
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i][line] = slopes[i];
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

kernels::ProgrammePlan plan_programme(const Programme& programme, std::size_t lines, bool ground_up,
                                      bool listed) {
  kernels::ProgrammePlan plan{{}, {}, ground_up, programme.claim_factors};
  std::map<std::uint64_t, StagePlan> stages;
  for (std::size_t j = 0; j < programme.layers.size(); ++j) {
    const Layer& layer = programme.layers[j];
    StagePlan& stage = stages[layer.stage];
    if (must_be_subtracted(plan.layers.emplace_back(plan_layer(layer, listed)))) {
      stage.subtracted.push_back(j);
      continue;
    }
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
    stage.kept = kept_bands(widest_takers(programme, stage), lines);
    plan.stages.push_back(std::move(stage));
  }
  return plan;
}

}  // namespace cramer
