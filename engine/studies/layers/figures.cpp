// A view's figures from the simulated years.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/events/beta_mixture.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// Turns a view's sample into rows, each with an interval that its tail allows.
class FigureMaker {
 public:
  FigureMaker(std::string name, const ViewSample& sample, const ViewLimits& limits)
      : figures{std::move(name), {}, {}},
        sample_(sample),
        limits_(limits),
        positive_(limits.annual == 0
                      ? Estimate::exact(0)
                      : proportion(sample.positive, sample.moments.years, sample.moments.effects.most)) {}

  void add_chances() {
    figures.losses.push_back({Quantity::p_positive, not_a_number, positive_, {}});
    figures.losses.push_back({Quantity::p_exhaust,
                              not_a_number,
                              std::isinf(limits_.exhaustion)
                                  ? Estimate::exact(0)
                                  : proportion(sample_.exhausted, sample_.moments.years, exhaustion_effect()),
                              {}});
  }

  /// A figure that `of_means` makes of the moments up to `order`.
  void add_moment(Quantity quantity, Estimate estimate, double order,
                  const std::function<double(const YearMeans&)>& of_means) {
    const LossMoments& moments = sample_.moments;
    const auto allow_for = [&](RareYear rare) {
      return allow_for_rare_values(
          estimate, [&](double count) { return of_means(moments.with_rare_years(count, rare)); });
    };
    const bool above = allow_for(sample_.rare);
    const bool widened = allow_for(sample_.idle) || above;
    add({quantity, not_a_number, estimate, {}}, order, widened);
  }

  void add_tail_mean(double level) {
    Estimate estimate = sample_.annual.tail_value_at_risk(level);
    const double quantile = sample_.annual.value_at_risk(level).value;
    const double rare = sample_.rare_loss(limits_);
    const double step = std::max(rare - quantile, 0.0) * sample_.annual.design_effect(level) /
                        (sample_.moments.years * (1 - level));
    const bool widened = allow_for_rare_values(estimate, [&, value = estimate.value](double count) {
      return std::min(value + count * step, limits_.annual);
    });
    add({Quantity::tail_value_at_risk, level, estimate, {}}, 1, widened);
  }

  ViewFigures figures;
  std::vector<Quantity> carried_by_few;

 private:
  /// That of the quantile at which the layer is used up or, beyond all that were measured, of the largest
  /// years.
  [[nodiscard]] double exhaustion_effect() const {
    const LossMoments& moments = sample_.moments;
    return std::max(sample_.annual.design_effect(1 - sample_.exhausted / moments.years),
                    moments.effects.spread);
  }

  /// A figure that rests on moments up to `order` is infinite without them, and has no standard error without
  /// twice as many.
  void add(Figure figure, double order, bool widened) {
    Estimate& estimate = figure.estimate;
    if (limits_.moment_limit <= order) {
      estimate = {.value = infinity};
    } else if (sample_.positive == 0 && limits_.annual > 0) {
      // With no loss seen, a year that has one loses at most the view's limit.
      const double reach = std::isfinite(limits_.annual) ? limits_.annual : limits_.per_event;
      const double tail = std::isnan(figure.level) ? 1 : 1 - figure.level;
      const bool has_error = limits_.moment_limit > 2 * order && sample_.moments.years > 1;
      estimate = {estimate.value, has_error ? 0 : not_a_number, 0,
                  reach * std::min(std::pow(positive_.ci_high, 1 / order) / tail, 1.0)};
    } else if (limits_.moment_limit <= 2 * order) {
      estimate = {.value = estimate.value};
    } else if (widened) {
      carried_by_few.push_back(figure.quantity);
    }
    figures.losses.push_back(figure);
  }

  const ViewSample& sample_;
  const ViewLimits& limits_;
  Estimate positive_;
};

/// A table of beta laws has atoms that stand for narrow stretches. A quantile on an atom is thus no better
/// than the table, unless the atom is the treaty's own.
void allow_for_tabulation(Figure& figure, const ViewModel& view) {
  const double value = figure.estimate.value;
  const auto is_it = [&](double atom) { return std::abs(atom - value) <= 1e-9 * value; };
  if (figure.estimate.std_error != 0 || std::ranges::any_of(view.atoms, is_it) ||
      std::ranges::any_of(std::array{view.limits.annual, view.limits.per_claim, view.limits.per_event},
                          is_it))
    return;
  figure.estimate = Estimate::normal(value, BetaMixture::quantile_error * value / z_95);
}

void explain(const Pricing& pricing, const std::string& name, const ViewSample& sample,
             const ViewLimits& limits, bool is_tilted, Findings& findings) {
  const LossMoments& moments = sample.moments;
  if (limits.moment_limit <= 1) {
    findings.note("estimate", "The mean is infinite, and with it the deviation, the premiums and TVaR.",
                  name);
  } else if (limits.moment_limit <= 2) {
    findings.note(
        "std_error",
        "The variance is infinite, so the mean and TVaR have no standard error, and tend to be too low.",
        name);
  } else if (limits.moment_limit <= 4) {
    findings.note("std_error",
                  "The fourth moment is infinite, so the standard deviation has no standard error.", name);
  }
  if (limits.annual == 0) {
    findings.note("estimate",
                  "No claim can cause a loss here. An empirical severity ends at the largest observed loss; "
                  "a spliced one goes on.",
                  name);
  } else if (sample.positive == 0 && !is_tilted) {
    findings.note(
        "estimate",
        std::isinf(limits.annual) && std::isinf(limits.per_event)
            ? "No year had a loss, and nothing limits the size of one: read numeric, or simulate more years."
            : "No year had a loss: read ci_high, not the standard error.",
        name);
  }
  const double highest = pricing.rarest_level();
  if (moments.years / sample.annual.design_effect(highest) * (1 - highest) < 10) {
    findings.note("std_error",
                  "Fewer than 10 years lie beyond the highest level or return period, so its interval is "
                  "rough, or open and without a standard error.");
  }
}

}  // namespace

std::string_view name_of(Quantity quantity) {
  constexpr std::array names{"mean",
                             "sd",
                             "p_positive",
                             "p_exhaust",
                             "premium",
                             "reinstatement_premium",
                             "variance_premium",
                             "deviation_premium",
                             "value_at_risk",
                             "tail_value_at_risk",
                             "annual",
                             "largest_claim",
                             "largest_event"};
  return names.at(static_cast<std::size_t>(quantity));
}

ViewFigures simulated_figures(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                              const ViewModel& model, bool is_tilted, Findings& findings) {
  const ViewLimits& limits = model.limits;
  FigureMaker maker(pricing.programme.view_name(view), sample, limits);
  ViewFigures& figures = maker.figures;
  const LossMoments& moments = sample.moments;
  const auto add_premium = [&](Quantity quantity, double on_variance, double on_deviation, double order) {
    maker.add_moment(quantity, moments.premium(on_variance, on_deviation), order,
                     [&](const YearMeans& means) { return means.premium(on_variance, on_deviation); });
  };
  maker.add_moment(Quantity::mean, moments.mean(), 1, &YearMeans::loss);
  maker.add_moment(Quantity::sd, moments.deviation(), 2,
                   [](const YearMeans& means) { return std::sqrt(means.variance); });
  maker.add_chances();
  add_premium(Quantity::premium, 0, 0, 1);
  if (pricing.paid_layer(view) != nullptr)
    maker.add_moment(Quantity::reinstatement_premium, moments.reinstatement_premium(), 1,
                     &YearMeans::reinstatement_premium);
  if (pricing.variance_loading) add_premium(Quantity::variance_premium, *pricing.variance_loading, 0, 2);
  if (pricing.deviation_loading) add_premium(Quantity::deviation_premium, 0, *pricing.deviation_loading, 2);
  for (const double level : pricing.levels)
    figures.losses.push_back({Quantity::value_at_risk, level, sample.annual.value_at_risk(level), {}});
  for (const double level : pricing.levels) maker.add_tail_mean(level);
  for (const double period : pricing.return_periods)
    figures.exceedance.push_back({Quantity::annual, period, sample.annual.value_at_risk(1 - 1 / period), {}});
  for (const double period : pricing.return_periods)
    figures.exceedance.push_back(
        {Quantity::largest_claim, period, sample.largest_claim.value_at_risk(1 - 1 / period), {}});
  for (const Quantity quantity : is_tilted ? std::vector<Quantity>() : maker.carried_by_few) {
    findings.note(
        "ci_low, ci_high",
        "A few years carry the figure, so its interval and standard error allow for one more such year. "
        "More years narrow them.",
        fmt::format("{} {}", figures.name, name_of(quantity)));
  }
  if (has_unlisted_shock(pricing.portfolio, pricing.programme)) {
    findings.note(
        name_of(Quantity::largest_event),
        fmt::format("It is withheld: the claims of a shock with more than {} events a year are summed "
                    "line by line, unless a layer has terms for an event.",
                    most_listed_shocks));
  } else {
    for (const double period : pricing.return_periods)
      figures.exceedance.push_back(
          {Quantity::largest_event, period, sample.largest_event.value_at_risk(1 - 1 / period), {}});
  }
  if (std::ranges::any_of(pricing.portfolio.event_tables, &EventTable::has_uncertainty)) {
    for (Figure& figure : figures.exceedance) allow_for_tabulation(figure, model);
    for (Figure& figure : figures.losses) {
      if (figure.quantity == Quantity::value_at_risk) allow_for_tabulation(figure, model);
    }
  }
  explain(pricing, figures.name, sample, limits, is_tilted, findings);
  return std::move(figures);
}

}  // namespace cramer
