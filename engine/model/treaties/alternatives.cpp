#include "model/treaties/alternatives.hpp"

#include <algorithm>
#include <iterator>
#include <set>

namespace cramer {
namespace {

using Stage = std::vector<std::size_t>;

constexpr double whole = 1 + 1e-9;

/// One ramp for each stack: layers with the same subject lie along the year's total, like a tower of stop
/// losses, while any others may all be open at once.
std::vector<Ramp> widest_takings(const Programme& programme, Stage layers, const auto& ramp_of) {
  std::vector<Ramp> takings;
  while (!layers.empty()) {
    const Layer& first = programme.layers[layers.front()];
    const auto stack = std::ranges::partition(
        layers, [&](std::size_t j) { return !programme.layers[j].has_subject_of(first); });
    std::vector<Ramp> annuals;
    for (const std::size_t j : stack) annuals.push_back(programme.layers[j].annual);
    takings.push_back(ramp_of(first).then(Ramp::proportion(Ramp::joint_share(annuals))));
    layers.erase(stack.begin(), stack.end());
  }
  return takings;
}

/// Those that share the first stretch of a lone claim of which they take more than the whole.
Stage overlap_on_a_claim(const Programme& programme, const Stage& stage, std::size_t line) {
  const auto ramp_of = [&](const Layer& layer) {
    return layer.lines[line].share_by_row ? Ramp() : layer.on_lone_event(line).ramp;
  };
  const std::vector<Ramp> takings = widest_takings(programme, stage, ramp_of);
  std::set<double> attachments;
  for (const Ramp& taking : takings) {
    for (const Ramp::Rise& rise : taking.rises()) attachments.insert(rise.from);
  }
  for (const double amount : attachments) {
    double share = 0;
    for (const Ramp& taking : takings) share += taking.slope_at(amount);
    if (share <= whole) continue;
    Stage open;
    std::ranges::copy_if(stage, std::back_inserter(open),
                         [&](std::size_t j) { return ramp_of(programme.layers[j]).slope_at(amount) > 0; });
    return open;
  }
  return {};
}

/// A claim's size, its event's total and its sum insured can be any three amounts. So layers that go by
/// different ones may each take their greatest share of the same claim.
bool overlaps_across_bases(const Programme& programme, Stage layers, std::size_t line, bool joint_claims) {
  const auto by_row = [&](const Layer& layer) { return layer.lines[line].share_by_row; };
  const auto by_event = [&](const Layer& layer) {
    return joint_claims && layer.basis == Basis::event && !by_row(layer) && !layer.lines[line].annual_total;
  };
  const auto ramp_of = [&](const Layer& layer) {
    if (by_row(layer)) return layer.surplus;
    return joint_claims && !by_event(layer) ? layer.on_claim(line).ramp : layer.on_lone_event(line).ramp;
  };
  double share = 0;
  while (!layers.empty()) {
    const Layer& first = programme.layers[layers.front()];
    const auto alike = std::ranges::partition(layers, [&](std::size_t j) {
      const Layer& other = programme.layers[j];
      return by_row(other) != by_row(first) || by_event(other) != by_event(first) ||
             (by_event(first) && other.lines != first.lines);
    });
    share += Ramp::sum_of(widest_takings(programme, {alike.begin(), alike.end()}, ramp_of)).greatest_share();
    layers.erase(alike.begin(), alike.end());
  }
  return share > whole;
}

}  // namespace

std::vector<Alternatives> find_alternatives(const Programme& programme, const Portfolio& portfolio) {
  const bool joint_claims = portfolio.has_joint_claims();
  std::vector<Alternatives> found;
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    for (const Stage& stage : programme.stages_on(line)) {
      Stage layers = overlap_on_a_claim(programme, stage, line);
      if (layers.empty() && overlaps_across_bases(programme, stage, line, joint_claims)) layers = stage;
      if (layers.empty()) continue;
      found.push_back({std::move(layers), line});
      break;
    }
  }
  return found;
}

}  // namespace cramer
