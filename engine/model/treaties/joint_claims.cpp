#include "model/treaties/joint_claims.hpp"

#include <algorithm>
#include <iterator>

namespace cramer {
namespace {

bool touches(const Layer& layer, std::span<const std::size_t> lines) {
  return std::ranges::any_of(lines, [&](std::size_t line) { return layer.covers(line); });
}

/// What the layer pays of an event's total, if that alone decides.
std::optional<Payout> of_the_total(const Layer& layer, std::span<const std::size_t> lines) {
  const Payout first = layer.on_claim(lines.front());
  const bool alike =
      std::ranges::all_of(lines, [&](std::size_t line) { return layer.on_claim(line) == first; });
  if (!alike || !first.is_proportional()) return std::nullopt;
  return first.then(layer.per_event);
}

/// False if the stage leaves no function of one sum.
bool pass_stage(const Programme& programme, std::vector<std::size_t> stage,
                std::span<const std::size_t> lines, EventFormula& event) {
  std::erase_if(stage, [&](std::size_t j) { return !touches(programme.layers[j], lines); });
  const bool by_event =
      std::ranges::any_of(stage, [&](std::size_t j) { return programme.layers[j].has_event_terms(); });
  std::vector<Payout> takers;
  if (!by_event && !event.per_event) {
    for (std::size_t k = 0; k < lines.size(); ++k, takers.clear()) {
      for (const std::size_t j : stage) takers.push_back(programme.layers[j].lone_claim(lines[k]));
      event.per_claim[k] = event.per_claim[k].then(BrokenRamp::left_by(takers));
    }
    return true;
  }
  for (const std::size_t j : stage) {
    const std::optional<Payout> taken = of_the_total(programme.layers[j], lines);
    if (!taken) return false;
    takers.push_back(taken->then({programme.layers[j].annual}));
  }
  event.per_event = event.per_event.value_or(BrokenRamp(Ramp::identity())).then(BrokenRamp::left_by(takers));
  return true;
}

}  // namespace

std::optional<EventFormula> event_formula(const Programme& programme, const ViewFormula& formula,
                                          std::span<const std::size_t> lines) {
  EventFormula event;
  for (const std::size_t line : lines)
    event.per_claim.emplace_back(Ramp::proportion(programme.claim_factor(line)));
  const Layer* own = formula.own ? &programme.layers[*formula.own] : nullptr;
  if (own != nullptr && !touches(*own, lines)) return EventFormula{std::vector<BrokenRamp>(lines.size()), {}};
  for (const std::vector<std::size_t>& stage : formula.inuring) {
    if (!pass_stage(programme, stage, lines, event)) return std::nullopt;
  }
  if (own == nullptr) return event;
  if (event.per_event) {
    const std::optional<Payout> paid = of_the_total(*own, lines);
    if (!paid) return std::nullopt;
    event.per_event = event.per_event->then(BrokenRamp(*paid));
    return event;
  }
  for (std::size_t k = 0; k < lines.size(); ++k)
    event.per_claim[k] = event.per_claim[k].then(BrokenRamp(own->on_claim(lines[k])));
  if (own->has_event_terms()) event.per_event = BrokenRamp(own->per_event);
  return event;
}

EventSettler::EventSettler(const Programme& programme, const ViewFormula& formula,
                           std::span<const std::size_t> lines)
    : programme_(programme) {
  const auto terms_of = [&](std::size_t j) {
    Terms terms{&programme.layers[j], std::vector<Payout>(programme.layers[j].lines.size())};
    for (const std::size_t line : lines) terms.on_claim[line] = terms.layer->on_claim(line);
    return terms;
  };
  for (const std::vector<std::size_t>& stage : formula.inuring)
    std::ranges::transform(stage, std::back_inserter(inuring_.emplace_back()), terms_of);
  if (formula.own) own_ = terms_of(*formula.own);
}

void EventSettler::recover(const Terms& terms, double share, std::span<const Claim> claims) {
  const Layer& layer = *terms.layer;
  double total = 0;
  losses_.clear();
  for (const auto [amount, line, sum_insured] : claims) {
    const double ceded = layer.lines[line].share_by_row ? layer.surplus(sum_insured) / sum_insured : 1;
    total += losses_.emplace_back(ceded * terms.on_claim[line](amount));
  }
  const double recovery = share * layer.per_event(total);
  for (std::size_t k = 0; recovery > 0 && k < claims.size(); ++k) paid_[k] += recovery * (losses_[k] / total);
}

void EventSettler::settle(std::span<Claim> claims) {
  for (Claim& claim : claims) claim.amount *= programme_.claim_factor(claim.line);
  for (const std::vector<Terms>& stage : inuring_) {
    paid_.assign(claims.size(), 0);
    for (const Terms& terms : stage) recover(terms, terms.layer->annual.slope_at(0), claims);
    for (std::size_t k = 0; k < claims.size(); ++k) {
      const double left = claims[k].amount - paid_[k];
      claims[k].amount = left > Ramp::sliver * claims[k].amount ? left : 0;
    }
  }
  if (!own_) return;
  paid_.assign(claims.size(), 0);
  recover(*own_, 1, claims);
  for (std::size_t k = 0; k < claims.size(); ++k) claims[k].amount = paid_[k];
}

}  // namespace cramer
