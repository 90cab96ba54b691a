#include "model/treaties/views.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace cramer {
namespace {

/// What a view makes of a line's claim before its own annual terms, if each layer that inures to it takes
/// `taken(layer)` of what it sees.
Ramp per_claim_ramp(const Programme& programme, std::size_t view, std::size_t line,
                    const std::function<Ramp(const Layer&)>& taken) {
  if (programme.is_layer(view) && !programme.layers[view].covers[line]) return {};
  Ramp subject = Ramp::identity();
  for (const std::vector<std::size_t>& stage : programme.stages_on(line)) {
    if (!programme.inures_to(programme.layers[stage.front()], view)) break;
    std::vector<Ramp> takers;
    for (const std::size_t j : stage) takers.push_back(taken(programme.layers[j]));
    subject = subject.then(Ramp::left_by(takers));
  }
  return programme.is_layer(view) ? subject.then(programme.layers[view].per_claim) : subject;
}

Ramp annual_terms(const Programme& programme, std::size_t view) {
  return programme.is_layer(view) ? programme.layers[view].annual : Ramp::identity();
}

bool is_stop_loss(const Layer& layer) {
  return layer.per_claim == Ramp::identity() && std::ranges::count(layer.covers, false) == 0;
}

bool shares_a_line(const Programme& programme, std::size_t view, const Layer& layer) {
  if (!programme.is_layer(view)) return true;
  return !std::ranges::equal(layer.covers, programme.layers[view].covers,
                             [](bool a, bool b) { return !(a && b); });
}

}  // namespace

std::optional<ViewFormula> view_formula(const Programme& programme, std::size_t view, std::size_t lines) {
  // From the first aggregate terms on, stages must be made of stop losses alone, which act on the year's
  // total.
  const auto acts_on_total = [&](std::uint64_t stage) {
    return std::ranges::any_of(programme.layers, [&](const Layer& layer) {
      return layer.stage <= stage && layer.has_aggregate_terms() && shares_a_line(programme, view, layer);
    });
  };
  std::map<std::uint64_t, std::vector<Ramp>> annual_stages;
  for (const Layer& layer : programme.layers) {
    if (programme.inures_to(layer, view)) annual_stages[layer.stage];
  }
  std::erase_if(annual_stages, [&](const auto& stage) { return !acts_on_total(stage.first); });
  for (const Layer& layer : programme.layers) {
    if (!annual_stages.contains(layer.stage)) continue;
    if (!is_stop_loss(layer) || (programme.is_layer(view) && !is_stop_loss(programme.layers[view])))
      return std::nullopt;
    annual_stages[layer.stage].push_back(layer.annual);
  }

  Ramp subject = Ramp::identity();
  for (const auto& stage : annual_stages) subject = subject.then(Ramp::left_by(stage.second));
  ViewFormula formula{{}, subject.then(annual_terms(programme, view))};
  if (programme.is_layer(view))
    formula.reinstatement_premium = subject.then(programme.layers[view].reinstatement_premium);
  for (std::size_t line = 0; line < lines; ++line) {
    formula.per_claim.push_back(per_claim_ramp(programme, view, line, [&](const Layer& layer) {
      return annual_stages.contains(layer.stage) ? Ramp() : layer.lone_claim();
    }));
  }
  return formula;
}

std::vector<Ramp> lone_claim_ramps(const Programme& programme, std::size_t view, std::size_t lines) {
  std::vector<Ramp> ramps;
  for (std::size_t line = 0; line < lines; ++line)
    ramps.push_back(
        per_claim_ramp(programme, view, line, &Layer::lone_claim).then(annual_terms(programme, view)));
  return ramps;
}

std::vector<double> total_loss_atoms(const Programme& programme, std::size_t view) {
  constexpr int most_total_losses = 500;
  std::vector<double> atoms;
  if (!programme.is_layer(view)) return atoms;
  const Layer& layer = programme.layers[view];
  for (int losses = 1; losses <= most_total_losses; ++losses) {
    const double paid = layer.annual(losses * layer.limit());
    if (paid > 0 && paid < layer.annual.top()) atoms.push_back(paid);
  }
  return atoms;
}

ViewLimits view_limits(const Programme& programme, std::size_t view, const Portfolio& portfolio) {
  // A layer with aggregate terms may take nothing, but one without an aggregate limit does cut off the tail.
  const auto surely_taken = [](const Layer& layer) {
    return layer.has_aggregate_terms() ? Ramp() : layer.lone_claim();
  };
  const auto taken_of_huge = [](const Layer& layer) {
    return layer.per_claim.then(Ramp::proportion(layer.annual.final_slope()));
  };
  const std::vector<CountSource> sources = count_sources(portfolio);
  double greatest_claim = 0;
  double greatest_sum = 0;
  double moment_limit = infinity;
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    double most_claims = 0;
    for (const CountSource& source : sources)
      most_claims += source.weight(line) > 0 ? largest_count(source.frequency) : 0;
    if (most_claims == 0) continue;
    const Extent claim = extent(portfolio.lines[line].severity);
    const double largest = per_claim_ramp(programme, view, line, surely_taken)(claim.high);
    greatest_claim = std::max(greatest_claim, largest);
    if (largest > 0) greatest_sum += most_claims * largest;
    if (std::isinf(per_claim_ramp(programme, view, line, taken_of_huge).top()))
      moment_limit = std::min(moment_limit, claim.moment_limit);
  }
  const Ramp annual = annual_terms(programme, view);
  return {.annual = annual(greatest_sum),
          .per_claim = std::min(annual.steepest() * greatest_claim, annual(greatest_sum)),
          .exhaustion = annual.top(),
          .moment_limit = std::isinf(annual.top()) ? moment_limit : infinity};
}

}  // namespace cramer
