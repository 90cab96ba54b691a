#include "analytic/years/view_law.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "model/events/beta_mixture.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

Numeric with_error(Numeric figure, double relative) {
  if (std::isfinite(figure.value)) figure.error += relative * std::abs(figure.value);
  return figure;
}

}  // namespace

ViewLaw::ViewLaw(const Portfolio& portfolio, const Programme& programme, ViewFormula formula, double budget)
    : formula_(std::move(formula)),
      payments_(view_payments(portfolio, programme, formula_, budget)),
      has_shocks_(!portfolio.shocks.empty()),
      sum_(CompoundSum(std::move(payments_.sum)), budget) {}

Numeric ViewLaw::with_table_error(Numeric figure) const {
  return with_error(figure, payments_.tabulated ? BetaMixture::moment_error : 0);
}

Numeric ViewLaw::excess_mean(double deductible) {
  return with_table_error(sum_.of_moments(formula_.annual.then(Ramp::layer(deductible, infinity)).rises(),
                                          false, [](double first, double) { return first; }));
}

Numeric ViewLaw::excess_second_moment(double deductible) {
  return with_table_error(sum_.of_moments(formula_.annual.then(Ramp::layer(deductible, infinity)).rises(),
                                          true, [](double, double second) { return second; }));
}

Numeric ViewLaw::deviation() { return with_table_error(sum_.deviation(formula_.annual.rises())); }

Numeric ViewLaw::chance_above(double amount) {
  return with_table_error(sum_.chance_beyond(formula_.annual.last_at(amount), false));
}

Numeric ViewLaw::chance_of_reaching(double amount) {
  return with_table_error(sum_.chance_beyond(formula_.annual.first_at(amount * (1 - 1e-14)), true));
}

Numeric ViewLaw::value_at_risk(double level) {
  const Numeric total =
      with_error(sum_.quantile(level), payments_.tabulated ? BetaMixture::quantile_error : 0);
  if (total.why_missing != WhyMissing::none) return total;
  const Ramp& annual = formula_.annual;
  // A total that passes an aggregate deductible only by rounding does not pass it.
  return {annual(total.value * (1 - Ramp::sliver)) == 0 ? 0 : annual(total.value),
          (annual(total.value + total.error) - annual(total.value - total.error)) / 2 +
              1e-14 * annual(total.value)};
}

// At the quantile the formula is stationary, so the quantile's own error hardly counts.
Numeric ViewLaw::tail_value_at_risk(double level) {
  const Numeric quantile = value_at_risk(level);
  if (quantile.why_missing != WhyMissing::none) return quantile;
  const Numeric excess = excess_mean(quantile.value);
  if (excess.why_missing == WhyMissing::too_slow || std::isinf(excess.value)) return excess;
  if (excess.why_missing == WhyMissing::below_noise)
    return {quantile.value, quantile.error + 1e-9 * quantile.value / (1 - level)};
  return {quantile.value + excess.value / (1 - level), excess.error / (1 - level) + 0.1 * quantile.error};
}

Numeric ViewLaw::price(const Distortion& distortion) {
  if (distortion.family == DistortionFamily::tvar)
    return distortion.parameter > 0 ? tail_value_at_risk(distortion.parameter) : excess_mean();
  if (!distortion.has_assets()) return with_table_error(sum_.distorted_mean(formula_.annual, distortion));
  const Numeric assets =
      distortion.level ? value_at_risk(*distortion.level) : Numeric{distortion.assets.value_or(0), 0};
  if (assets.why_missing != WhyMissing::none) return assets;
  const Numeric paid = sum_.of_moments(formula_.annual.then(Ramp::layer(0, assets.value)).rises(), false,
                                       [](double first, double) { return first; });
  const double rate = distortion.parameter;
  return (with_table_error(paid) + assets * rate +
          Numeric{0, (1 - distortion.level.value_or(1)) * assets.error}) *
         (1 / (1 + rate));
}

Numeric ViewLaw::largest_quantile(const PaymentStreams& payments, bool tabulated, double level) const {
  // An aggregate limit could cut the largest claim short because of earlier ones.
  if (payments.known < Known::law || !formula_.annual.is_proportional())
    return Numeric::missing(WhyMissing::unsupported);
  const double chance = (1 - level) * (1 + 1e-12);
  const double largest =
      formula_.annual(invert_survival([&](double y) { return payments.any_above(y); }, chance, 0, 1e300));
  if (largest < vanishing_amount && payments.any_above(0) > chance) return {largest, vanishing_amount};
  return with_error(closed_form(largest), tabulated ? BetaMixture::quantile_error : 0);
}

Numeric ViewLaw::largest_claim_quantile(double level) const {
  return largest_quantile(payments_.claims, payments_.tabulated, level);
}

Numeric ViewLaw::largest_event_quantile(double level) const {
  return largest_quantile(payments_.events, payments_.tabulated || has_shocks_, level);
}

// Pro rata to time, Σ (1 - t) Δf(S(t)) is the integral of f(S(t)) over the year.
Numeric ViewLaw::reinstatements(const Layer& layer) {
  const auto by_amount = [&](SumLaw& law) {
    Numeric total{0, 0};
    for (const Ramp::Rise& rise : formula_.reinstatement_premium.rises()) {
      const Numeric used = law.layer_mean(rise.from, rise.width, layer.limit());
      total = total + used * rise.slope;
      if (used.value < 1e-12 * layer.limit()) break;
    }
    return with_table_error(total);
  };
  if (!layer.pro_rata_time) return by_amount(sum_);
  if (!payments_.at_random_times) return Numeric::missing(WhyMissing::unsupported);

  Numeric worst{0, 0};
  const auto at = [&](double time) {
    SumLaw earlier = sum_.until(time);
    const Numeric part = by_amount(earlier);
    worst = {0, std::max(worst.error, part.error), std::max(worst.why_missing, part.why_missing)};
    return part.value;
  };
  const double rough = boost::math::quadrature::gauss<double, 7>::integrate(at, 0.0, 1.0);
  const double fine = boost::math::quadrature::gauss<double, 15>::integrate(at, 0.0, 1.0);
  return worst.why_missing == WhyMissing::none ? Numeric{fine, worst.error + std::abs(fine - rough)}
                                               : Numeric::missing(worst.why_missing);
}

}  // namespace cramer
