#include "studies/layers/rare_layers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/common/checks.hpp"

namespace cramer {
namespace {

// Whether a layer is tilted goes by the bound on its chance of paying. Going by the luck of the plain years
// would bias those that are kept.

/// Under a precision target.
constexpr double most_chance_for_a_target = 0.05;

/// Without one, plain years keep all views on the same years, and are given up only if few of them pay.
constexpr double most_chance_otherwise = 0.002;
constexpr double enough_paying_years = 1000;
constexpr double target_otherwise = 0.005;

constexpr double least_tilted_years = 100;

/// Tilted years may always cost this much: about half a second.
constexpr double free_work = 2e8;

/// Accounts, prices and the rest come from the plain years, which must then meet the target themselves.
bool leans_on_plain_years(const Pricing& pricing, std::size_t layer) {
  return pricing.programme.layers[layer].account || !pricing.distortions.empty() || pricing.cedant ||
         pricing.save_years || pricing.parameter_uncertainty;
}

/// The estimate of a row of `losses`, with the order of the moments on which it rests.
std::optional<std::pair<Estimate, double>> tilted_figure(const Pricing& pricing, const RareSample& sample,
                                                         const Figure& figure) {
  const auto premium = [&](double on_variance, double on_deviation) {
    return sample.figure([=](const YearMeans& means) { return means.premium(on_variance, on_deviation); });
  };
  switch (figure.quantity) {
    case Quantity::mean:
      return {{sample.mean, 1}};
    case Quantity::sd:
      return {{sample.figure([](const YearMeans& means) { return std::sqrt(means.variance); }), 2}};
    case Quantity::p_positive:
      return {{sample.p_positive, 0}};
    case Quantity::p_exhaust:
      return {{sample.p_exhaust, 0}};
    case Quantity::premium:
      return {{premium(0, 0), 1}};
    case Quantity::reinstatement_premium:
      return {{sample.figure(&YearMeans::reinstatement_premium), 1}};
    case Quantity::variance_premium:
      return {{premium(pricing.variance_loading.value_or(0), 0), 2}};
    case Quantity::deviation_premium:
      return {{premium(0, pricing.deviation_loading.value_or(0)), 2}};
    case Quantity::tail_value_at_risk:
      // All years that pay lie beyond the level.
      if (sample.p_positive.ci_high > 1 - figure.level) return std::nullopt;
      return {{sample.figure([&](const YearMeans& means) { return means.loss / (1 - figure.level); }), 1}};
    default:
      return std::nullopt;
  }
}

}  // namespace

const RareLayer* RareLayers::tilted(std::size_t view, const ViewSample& plain, double most_chance) {
  if (const auto known = layers_.find(view); known != layers_.end()) return known->second.get();
  // The variants of a sweep are compared year by year, and a catalogue is a sample with an error of its own.
  if (pricing_.simulation.method != "auto" || pricing_.alongside || !pricing_.programme.is_layer(view) ||
      views_[view].sees_catalogue ||
      static_cast<double>(pricing_.simulation.effort.paths) < least_tilted_years)
    return nullptr;
  // This only spares the work: so many paying years show that no bound can be low enough.
  if (const double most = most_chance * plain.moments.years; plain.positive > most + 5 * std::sqrt(most) + 5)
    return nullptr;
  std::optional<RareLayer> layer =
      RareLayer::of(pricing_.portfolio, pricing_.programme, view, views_[view].limits, most_chance);
  // Tilting divides the relative variance of a year by at least 1/bound.
  std::unique_ptr<RareLayer>& kept = layers_[view];
  if (layer && layer->bound() * layer->work_per_year() <= model_.work_per_year())
    kept = std::make_unique<RareLayer>(*std::move(layer));
  return kept.get();
}

bool RareLayers::takes_over(std::size_t view, const ViewSample& pilot) {
  return tilted(view, pilot, most_chance_for_a_target) != nullptr && !leans_on_plain_years(pricing_, view);
}

std::map<std::size_t, RareSample> RareLayers::sample(const std::vector<ViewSample>& plain,
                                                     Scheduler& scheduler) {
  const Effort& asked = pricing_.simulation.effort;
  const auto paths = static_cast<double>(asked.paths);
  const bool has_target = asked.relative_error > 0;
  std::map<std::size_t, RareSample> samples;
  for (std::size_t view = 0; view < pricing_.programme.layers.size() && !scheduler.interrupted(); ++view) {
    scheduler.attempt([&] {
      const RareLayer* layer =
          tilted(view, plain[view],
                 has_target ? most_chance_for_a_target
                            : std::min(most_chance_otherwise, enough_paying_years / paths));
      if (layer == nullptr) return;
      // Plain years that have met the target may stand.
      if (has_target && leans_on_plain_years(pricing_, view) &&
          growth_needed(plain[view].moments, views_[view], asked.relative_error) <= 1)
        return;
      const double affordable = std::max(paths * model_.work_per_year(), free_work) / layer->work_per_year();
      const Effort effort{PathRange{asked.key}.for_purpose(YearPurpose::tilted, view).key,
                          static_cast<std::uint64_t>(std::clamp(affordable, least_tilted_years, paths)),
                          has_target ? asked.relative_error : target_otherwise};
      scheduler.expect(static_cast<double>(effort.paths) * layer->work_per_year(),
                       "tilted years of " + pricing_.programme.view_name(view));
      if (const RareSample found = layer->sample(scheduler, effort); found.mean.value > 0)
        samples.emplace(view, found);
    });
  }
  return samples;
}

std::vector<Check> use_tilted_years(const Pricing& pricing, const RareSample& sample, ViewFigures& figures,
                                    const ViewLimits& limits, Findings& findings) {
  std::vector<Check> checks;
  for (Figure& figure : figures.losses) {
    const auto tilted = tilted_figure(pricing, sample, figure);
    if (!tilted) continue;
    const auto& [estimate, order] = *tilted;
    figure.estimate = limits.moment_limit > 2 * order ? estimate : Estimate{.value = estimate.value};
    figure.tilted_years = sample.years;
    const bool is_checked = figure.quantity == Quantity::mean || figure.quantity == Quantity::p_positive;
    if (is_checked && !std::isnan(figure.numeric.value)) {
      checks.push_back(check_skewed(fmt::format("tilted {} of {}", name_of(figure.quantity), figures.name),
                                    estimate, {figure.numeric.value, figure.numeric.error}));
    }
  }
  findings.note(
      "estimate",
      "The layer seldom pays, so its moments, chances and premiums come from years that were tilted "
      "towards a loss, and weighted. Its quantiles and all other tables come from the plain years.",
      figures.name);
  return checks;
}

}  // namespace cramer
