#include "simulate/views/sample_price.hpp"
#include "numerics/solvers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace cramer {
namespace {

/// A stretch of losses on which the sample's survival function is flat.
struct Stretch {
  double low;
  double high;
  double beyond;  ///< Years above it,
  double at_end;  ///< and those at its upper end.
};

/// From 0 up to the assets. Each bucket's years are taken at its middle.
std::vector<Stretch> stretches_of(const SampleTail& sample, double assets) {
  std::vector<Stretch> stretches;
  double beyond = sample.size();
  double low = 0;
  for (const Histogram::Bucket& bucket : sample.buckets()) {
    const double high = std::min(std::midpoint(bucket.least, bucket.greatest), assets);
    const double count = high == assets ? beyond : static_cast<double>(bucket.count);
    stretches.push_back({low, high, beyond, count});
    beyond -= count;
    low = high;
    if (high == assets) break;
  }
  stretches.push_back({low, assets, 0, 0});
  return stretches;
}

/// The price, had the sample held `count` more years with this loss.
double price_with(const Distortion& g, std::span<const Stretch> stretches, double count, double loss) {
  const double years = stretches.front().beyond + count;
  double price = 0;
  for (const auto& [low, high, beyond, at_end] : stretches) {
    const double passed = std::clamp(loss, low, high);
    if (passed > low) price += (passed - low) * g((beyond + count) / years);
    if (high > passed && (beyond > 0 || g.has_assets())) price += (high - passed) * g(beyond / years);
  }
  return price;
}

/// A year's influence is the integral of g'(P(Y > y)) up to its loss, and `jump` more if it reaches the
/// assets.
SkewedSums influences(const Distortion& g, std::span<const Stretch> stretches, double assets, double jump) {
  SkewedSums sums;
  double influence = 0;
  for (const auto& [low, high, beyond, at_end] : stretches.first(stretches.size() - 1)) {
    influence += (high - low) * g.slope(beyond / stretches.front().beyond);
    accumulate(sums, SkewedSums::of(influence + (high == assets ? jump : 0)), at_end);
  }
  return sums;
}

/// A power of s still gives weight to what lies beyond the worst year. If that falls off as the ten worst
/// years do, with a mean excess e, the rare year goes e (1/power - 1) beyond the worst to stand for it.
double rare_loss_of(const Distortion& g, const ViewSample& sample, const ViewLimits& limits) {
  if (g.family != DistortionFamily::proportional_hazard) return sample.rare_loss(limits);
  constexpr int worst_years = 10;
  const auto loss = [&](int place) { return sample.annual.order_statistic(sample.annual.size() - place); };
  double excess = 0;
  for (int place = 0; place < worst_years; ++place) excess += (loss(place) - loss(worst_years)) / worst_years;
  // Where they all fill a layer once, the next has one more loss.
  if (excess == 0 && sample.positive > 0)
    excess = sample.moments.mean().value * sample.moments.years / sample.positive;
  return std::max(sample.rare_loss(limits),
                  std::min(loss(0) + excess * (1 / g.parameter - 1), limits.annual));
}

/// Besides a tail that is too heavy, a tenth of the weight on the one worst year leaves no error to be found.
bool has_error(const Distortion& g, const ViewSample& sample, const ViewLimits& limits,
               double design_effect) {
  if (std::isinf(limits.annual) && limits.moment_limit <= g.index_for_error()) return false;
  const double years = sample.moments.years;
  const bool could_be_worse = sample.rare.squared > 0 && sample.annual.order_statistic(years) <
                                                             limits.annual * (1 - Histogram::rounding);
  return g.has_assets() || !could_be_worse || g(design_effect / years) < 0.1 + 1e-9;
}

/// The least part of the price that lies beyond the worst year, by the claims that would pass it alone.
double beyond_the_sample(const Distortion& g, const ViewSample& sample, const ViewModel& view) {
  const double worst = sample.annual.order_statistic(sample.moments.years);
  if (g.has_assets() || worst == 0) return 0;
  return integrate_tail([&](double y) { return g(payments_above(view.claims, y)); }, worst,
                        view.limits.annual);
}

double design_effect_of(const Distortion& g, const ViewSample& sample) {
  if (g.family == DistortionFamily::tvar) return sample.annual.design_effect(g.parameter);
  const DesignEffects& effects = sample.moments.effects;
  if (g.has_assets()) return std::max(effects.mean, g.level ? sample.annual.design_effect(*g.level) : 1);
  return std::max(effects.mean, g.family == DistortionFamily::dual_power ? effects.most : effects.spread);
}

}  // namespace

SamplePrice::SamplePrice(const Distortion& distortion, const ViewSample& sample, const ViewModel& view)
    : assets(distortion.assets.value_or(infinity)), design_effect(design_effect_of(distortion, sample)) {
  const ViewLimits& limits = view.limits;
  if (limits.moment_limit <= distortion.index_for_price()) {
    price = {.value = infinity};
    return;
  }
  const double years = sample.moments.years;
  Estimate quantile = Estimate::exact(0);
  double per_error = 0;  // A VaR's standard error is √(p (1 - p)/n) times the influence of a year above it.
  double assets_weight = 0;
  if (const std::optional<double> level = distortion.level) {
    quantile = sample.annual.value_at_risk(*level);
    assets = quantile.value;
    per_error = std::sqrt(years / design_effect / (*level * (1 - *level)));
    assets_influence = quantile.std_error * per_error;
    assets_weight = distortion(1 - *level);
  }
  const std::vector<Stretch> stretches = stretches_of(sample.annual, assets);
  const double value = price_with(distortion, stretches, 0, 0);
  price = {.value = value};
  if (!has_error(distortion, sample, limits, design_effect)) return;

  const auto with_error = [&](double assets_error) {
    return influences(distortion, stretches, assets, assets_weight * assets_error * per_error)
        .mean(years, 0, design_effect)
        .moved_to(value);
  };
  price = with_error(quantile.std_error);
  if (!std::isfinite(price.std_error)) {
    price = {.value = value};
    return;
  }
  if (quantile.std_error > 0) {
    // The quantile's own interval has its lean already.
    price.ci_low = value - z_95 * with_error((assets - quantile.ci_low) / z_95).std_error;
    price.ci_high = value + z_95 * with_error((quantile.ci_high - assets) / z_95).std_error;
  }

  // Buckets of width w add w²/12 to the variance, which shows only where the loss hardly varies.
  const double mean = sample.moments.mean().value;
  if (const double variance = sample.moments.variance();
      price.std_error > 0 && variance > 0 && !distortion.has_assets()) {
    const double binning = std::abs(value - mean) * std::min(square(0x1p-14 * mean) / (12 * variance), 1.0);
    price = price.spread_by(std::hypot(price.std_error, binning) / price.std_error);
  }

  // The step is taken as linear. A concave g would shrink it, and with it the room for the ordinary error.
  const auto step_of = [&](double loss) {
    return price_with(distortion, stretches, design_effect, loss) - value;
  };
  if (sample.rare.squared > 0) {
    rare_step = step_of(rare_loss_of(distortion, sample, limits));
    allow_for_rare_values(price, rare_step);
  }
  if (const double unseen = beyond_the_sample(distortion, sample, view); unseen > price.ci_high - value) {
    rare_step = std::max(rare_step, unseen / z_95);
    price = {value, std::hypot(price.std_error, unseen / z_95), price.ci_low, price.ci_high + unseen};
  }
  if (sample.idle.squared > 0) allow_for_rare_values(price, step_of(0));
  price = price.at_least(0).at_most(distortion.has_assets() && !distortion.level ? assets : limits.annual);
}

}  // namespace cramer
