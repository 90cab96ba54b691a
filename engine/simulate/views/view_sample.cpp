#include "simulate/views/view_sample.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/years/payment.hpp"
#include "model/frequencies/count_law.hpp"
#include "model/severities/survival_rule.hpp"

namespace cramer {
namespace {

/// A claim too rare for the sample, on top of an ordinary year and within the view's limit.
RareYear unseen_year(const LossMoments& moments, const ViewModel& view) {
  if (!view.varies) return {};
  const RareYear rare = once_in(moments.independent_years(), view.claims);
  const double room = std::max(view.limits.annual - moments.mean().value, 0.0);
  return {std::min(rare.excess, room), std::min(rare.squared, square(room))};
}

/// Above an aggregate deductible, it can take many claims together to cause a rare loss, and then no single
/// claim shows how large the next one may be. So the tail goes on from the worst year seen, as an exponential
/// one whose mean is that of the losses seen, or of a lone claim's if that is more.
RareYear beyond_the_worst(const ViewModel& view, const ViewSample& sample, double worst) {
  constexpr double greatest_rare_share = 0.1;
  const double years = sample.moments.years;
  double lone_losses = 0;
  for (const PaidClaims& line : view.claims) lone_losses += line.rate * survival(*line.claim, line.ramp, 0);
  if (sample.positive > greatest_rare_share * years || sample.positive <= 2 * years * lone_losses) return {};
  const double mean = sample.moments.mean().value;
  const double lone = lone_losses > least_probability ? once_in(1 / lone_losses, view.claims).excess : 0;
  // A sample that lacks large years also has too small a mean, so that is raised by its standard error.
  const double step = std::max(mean * years / sample.positive, lone) * (1 + 1 / std::sqrt(sample.positive));
  const double room = std::max(view.limits.annual - mean, 0.0);
  return {std::min(worst + step, room), std::min(square(worst + step) + square(step), square(room))};
}

/// No model says what lies beyond a catalogue's worst year w. So the tail goes on as a Pareto one, with
/// Hill's index α of the 20 worst years, for which E(X² | X > w) = w² α/(α - 2). This returns that factor, up
/// to 11.
double beyond_a_catalogue(const ViewSample& sample) {
  constexpr int worst_years = 20;
  const auto loss = [&](int place) {
    return sample.annual.order_statistic(sample.moments.years -
                                         std::floor(place * sample.moments.effects.spread));
  };
  if (!(loss(worst_years) > 0)) return 1;
  double inverse_index = 0;
  for (int place = 0; place < worst_years; ++place)
    inverse_index += std::log(loss(place) / loss(worst_years)) / worst_years;
  return 1 / (1 - 2 * std::min(inverse_index, 1 / 2.2));
}

/// A layer can also feel a catalogue through the aggregate terms of one that inures to it.
bool is_touched_by(const Catalogue& catalogue, const Programme& programme, std::size_t view) {
  const auto covers = [&](const Layer& layer) {
    return std::ranges::any_of(catalogue.lines, [&](std::size_t line) { return layer.covers(line); });
  };
  return !programme.is_layer(view) || covers(programme.layers[view]) ||
         std::ranges::any_of(programme.layers, [&](const Layer& layer) {
           return programme.inures_to(layer, view) && layer.has_aggregate_terms() && covers(layer);
         });
}

}  // namespace

ViewModel::ViewModel(const Programme& programme, std::size_t view, const Portfolio& portfolio)
    : limits(view_limits(programme, view, portfolio)), atoms(total_loss_atoms(programme, view)) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  // A stop loss without a limit bounds the net.
  if (const auto formula =
          view == programme.net() ? view_formula(programme, view, portfolio.lines.size()) : std::nullopt) {
    limits.annual = std::min(limits.annual, formula->annual.top());
  }
  for (const CountSource& source : sources) varies = varies || count_moments(source.frequency).variance > 0;
  for (const Line& line : portfolio.lines)
    varies = varies || extent(line.severity).low < extent(line.severity).high;
  sees_catalogue = portfolio.catalogue && is_touched_by(*portfolio.catalogue, programme, view);
  std::vector<BrokenRamp> ramps = lone_claim_ramps(programme, view, portfolio.lines.size());
  for (std::size_t line = 0; line < ramps.size(); ++line) {
    if (ramps[line].top() > 0)
      claims.push_back({mean_claims(sources, line), &portfolio.lines[line].severity, std::move(ramps[line])});
  }
}

double growth_needed(const LossMoments& moments, const ViewModel& view, double relative_error) {
  if (view.limits.annual == 0 || view.limits.moment_limit <= 2) return 0;
  Estimate mean = moments.mean();
  if (!mean.within(relative_error)) return mean.growth_to(relative_error);
  const RareYear rare = unseen_year(moments, view);
  allow_for_rare_values(mean, [&](double count) { return moments.with_rare_years(count, rare).loss; });
  return mean.growth_to(relative_error);
}

void ViewSample::set_design_effect(double effect) {
  moments.effects = {effect, effect, effect};
  annual.design_effects = largest_claim.design_effects = largest_event.design_effects = {{1, effect}};
  if (remainder) remainder->design_effects = annual.design_effects;
}

void add_missing_years(const ViewModel& view, ViewSample& sample) {
  if (!view.varies) return;
  const LossMoments& moments = sample.moments;
  const double mean = moments.mean().value;
  const RareYear unseen = unseen_year(moments, view);
  const double worst = sample.annual.order_statistic(moments.years) - mean;
  const RareYear next = beyond_the_worst(view, sample, worst);
  sample.rare = {std::max({unseen.excess, worst, next.excess}),
                 std::max({unseen.squared, square(worst), next.squared})};
  if (view.sees_catalogue)
    sample.rare.squared = std::max(sample.rare.squared, std::min(square(worst) * beyond_a_catalogue(sample),
                                                                 square(view.limits.annual - mean)));
  constexpr double few_years = 25;
  if (moments.deviation().value <= Histogram::rounding * mean ||
      (moments.leans_left() && moments.effective_years() < few_years))
    sample.idle = {-mean, square(mean)};
}

}  // namespace cramer
