#include "model/treaties/views.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace cramer {
namespace {

/// What a view sees of a line's claim, if each layer that inures to it takes `taken(layer)` of what it sees.
BrokenRamp subject_of(const Programme& programme, std::size_t view, std::size_t line,
                      const std::function<Payout(const Layer&)>& taken) {
  if (programme.is_layer(view) && !programme.layers[view].covers(line)) return BrokenRamp();
  BrokenRamp subject(Ramp::proportion(programme.claim_factor(line)));
  for (const std::vector<std::size_t>& stage : programme.stages_on(line)) {
    if (!programme.inures_to(programme.layers[stage.front()], view)) break;
    std::vector<Payout> takers;
    for (const std::size_t j : stage) takers.push_back(taken(programme.layers[j]));
    subject = subject.then(BrokenRamp::left_by(takers));
  }
  return subject;
}

/// The same, after the view's own terms for a claim and an event.
BrokenRamp per_claim_ramp(const Programme& programme, std::size_t view, std::size_t line,
                          const std::function<Payout(const Layer&)>& taken) {
  const BrokenRamp subject = subject_of(programme, view, line, taken);
  return programme.is_layer(view) ? subject.then(BrokenRamp(programme.layers[view].on_lone_event(line)))
                                  : subject;
}

Ramp annual_terms(const Programme& programme, std::size_t view) {
  return programme.is_layer(view) ? programme.layers[view].annual : Ramp::identity();
}

bool is_stop_loss(const Layer& layer) {
  return layer.per_claim == Payout() && !layer.has_event_terms() && layer.surplus == Ramp() &&
         std::ranges::all_of(layer.lines, &CoveredLine::covered);
}

bool shares_a_line(const Programme& programme, std::size_t view, const Layer& layer) {
  return !programme.is_layer(view) || layer.shares_a_line_with(programme.layers[view]);
}

/// The most that one claim of a line can bring to the view's annual sum.
double largest_payment(const Programme& programme, std::size_t view, const Portfolio& portfolio,
                       std::size_t line, bool joint_claims) {
  // A layer may take nothing if it has aggregate terms, or if more than the claim's size decides.
  const auto surely_taken = [&](const Layer& layer) {
    const bool unsure = layer.has_aggregate_terms() || layer.lines[line].share_by_row ||
                        (joint_claims && layer.has_event_terms());
    return unsure ? Payout{Ramp()} : layer.lone_claim(line);
  };
  const double subject =
      subject_of(programme, view, line, surely_taken).top(portfolio.lines[line].largest_claim());
  if (!programme.is_layer(view)) return subject;
  const Layer& layer = programme.layers[view];
  if (!joint_claims || layer.lines[line].annual_total) return layer.on_lone_event(line)(subject);
  // A claim's part of its event's recovery is at most the claim.
  return std::min(layer.on_claim(line)(subject), layer.per_event.ramp.top());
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
  if (programme.is_layer(view)) {
    formula.reinstatement_premium = subject.then(programme.layers[view].reinstatement_premium);
    formula.own = view;
  }
  std::map<std::uint64_t, std::vector<std::size_t>> inuring;
  for (std::size_t j = 0; j < programme.layers.size(); ++j) {
    const Layer& layer = programme.layers[j];
    if (programme.inures_to(layer, view) && !annual_stages.contains(layer.stage) &&
        shares_a_line(programme, view, layer))
      inuring[layer.stage].push_back(j);
  }
  for (auto& stage : inuring) formula.inuring.push_back(std::move(stage.second));
  for (std::size_t line = 0; line < lines; ++line) {
    formula.per_claim.push_back(per_claim_ramp(programme, view, line, [&](const Layer& layer) {
      return annual_stages.contains(layer.stage) ? Payout{Ramp()} : layer.lone_claim(line);
    }));
  }
  return formula;
}

std::vector<BrokenRamp> lone_claim_ramps(const Programme& programme, std::size_t view, std::size_t lines) {
  std::vector<BrokenRamp> ramps;
  for (std::size_t line = 0; line < lines; ++line) {
    const auto taken = [&](const Layer& layer) {
      return layer.lines[line].share_by_row ? Payout{Ramp()} : layer.lone_claim(line);
    };
    ramps.push_back(per_claim_ramp(programme, view, line, taken).then(annual_terms(programme, view)));
  }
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
  const auto claims_of_an_event = static_cast<double>(portfolio.most_claims_of_an_event());
  const std::vector<CountSource> sources = count_sources(portfolio);
  double greatest_claim = 0;
  double greatest_sum = 0;
  std::vector<ViewLimits::OfLine> lines(portfolio.lines.size());
  const Ramp annual = annual_terms(programme, view);
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    double most_claims = 0;
    for (const CountSource& source : sources)
      most_claims += source.weight(line) > 0 ? largest_count(source.frequency) : 0;
    if (most_claims == 0) continue;
    const double largest = largest_payment(programme, view, portfolio, line, claims_of_an_event > 1);
    greatest_claim = std::max(greatest_claim, largest);
    lines[line].can_reach = largest > 0 && annual.top() > 0;
    if (largest > 0) greatest_sum += most_claims * largest;
    // A layer without an aggregate limit does cut off the tail.
    const auto taken_of_huge = [&](const Layer& layer) {
      return layer.on_lone_event(line).then({Ramp::proportion(layer.annual.final_slope())});
    };
    if (std::isinf(annual.top()) && std::isinf(per_claim_ramp(programme, view, line, taken_of_huge).top()))
      lines[line].moment_limit = extent(portfolio.lines[line].severity).moment_limit;
  }
  double greatest_event = claims_of_an_event * greatest_claim;
  if (programme.is_layer(view) && claims_of_an_event > 1) {
    const Payout& per_event = programme.layers[view].per_event;
    const bool has_totals = std::ranges::any_of(programme.layers[view].lines, &CoveredLine::annual_total);
    if (!has_totals) greatest_event = std::min(greatest_event, per_event.ramp.top());
  }
  const auto within_the_year = [&](double loss) {
    return annual.top() > 0 ? std::min(annual.steepest() * loss, annual(greatest_sum)) : 0;
  };
  return {.annual = annual(greatest_sum),
          .per_claim = within_the_year(greatest_claim),
          .per_event = within_the_year(greatest_event),
          .exhaustion = annual.top() > 0 ? annual.top() : infinity,
          .moment_limit = std::ranges::min(lines, {}, &ViewLimits::OfLine::moment_limit).moment_limit,
          .lines = lines};
}

}  // namespace cramer
