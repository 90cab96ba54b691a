#include "analytic/years/view_law.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>

#include "numerics/refinement.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

CompoundSum sum_of(const Portfolio& portfolio, const ViewFormula& formula) {
  std::vector<Payment> payments;
  payments.reserve(portfolio.lines.size());
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line)
    payments.push_back({portfolio.lines[line].severity, formula.per_claim[line]});
  return {count_sources(portfolio), std::move(payments)};
}

/// Far below any scale that a scenario may have. Only the tiniest gamma shapes put a quantile here, where
/// squares underflow and no lattice can be built.
constexpr double vanishing_amount = 1e-140;

Numeric closed_form(double value) { return {value, std::isinf(value) ? 0 : 1e-10 * value}; }

}  // namespace

ViewLaw::ViewLaw(const Portfolio& portfolio, const ViewFormula& formula, double budget)
    : ViewLaw(sum_of(portfolio, formula), formula.annual, budget) {}

/// Ranges come from a ladder, so that nearby questions share lattices.
double ViewLaw::range_for(double x) const {
  const double origin = sum_.is_narrow() ? sum_.mean() : 0;
  const double least = sum_.is_narrow() ? std::max(5 * std::sqrt(sum_.variance()), 1e-9 * origin) : 1e-300;
  return origin + std::exp2(std::ceil(std::log2(std::max((x - origin) * 1.02, least))));
}

const LatticeSum* ViewLaw::lattice(double range, double span, double allowance) {
  auto found = lattices_.find({range, span});
  if (found == lattices_.end())
    found = lattices_.emplace(std::pair(range, span), sum_.on_lattice(range, span, allowance)).first;
  const std::optional<LatticeSum>& sum = found->second;
  return sum ? &*sum : nullptr;
}

Numeric ViewLaw::answer(double x, const Question& question) {
  const double range = range_for(x);
  const double unit = sum_.unit(range);
  if (const LatticeSum* exact = sum_.is_discrete() && unit > 0 ? lattice(range, unit, budget_) : nullptr;
      exact != nullptr && !exact->stray_atoms) {
    const Reading reading = question(*exact);
    return {reading.value, reading.noise};
  }
  const auto solve = [&](double span, double allowance) -> LatticeValue {
    const LatticeSum* sum = lattice(range, span, allowance);
    if (sum == nullptr) return {};
    const Reading reading = question(*sum);
    return {reading.value, reading.noise, sum->variance, sum->work};
  };
  const double width = sum_.is_narrow() ? range - sum_.mean() + 12 * std::sqrt(sum_.variance()) : range;
  return refine(solve, aligned_span(unit > 0 ? unit : width, width / 512), budget_,
                sum_.is_narrow() ? 0 : 1e-4 * square(x));
}

Numeric ViewLaw::of_moments(const Ramp& ramp, bool needs_second,
                            const std::function<double(double, double)>& figure) {
  if (ramp.rises().empty() || sum_.any_above(0) == 0) return {0, 0};
  const Ramp::Rise& last = ramp.rises().back();
  const bool open = std::isinf(last.to);
  const double second = sum_.variance() + square(sum_.mean());
  if (open && std::isinf(needs_second ? second : sum_.mean())) return closed_form(infinity);
  if (open && last.from <= vanishing_amount)
    return closed_form(figure(last.slope * sum_.mean(), square(last.slope) * second));

  const double reach = open ? last.from : last.to;
  return answer(reach, [&](const LatticeSum& sum) -> Reading {
    double first_moment = 0;
    double second_moment = 0;
    for (const Ramp::Rise& rise : ramp.rises()) {
      LayerMoments part = sum.layer_moments(std::isinf(rise.to) ? 0 : rise.from, std::min(rise.to, reach));
      // What lies beyond the lattice is the whole less what lies on it.
      if (std::isinf(rise.to))
        part = {sum_.mean() - part.mean, second - part.mean_square - 2 * reach * (sum_.mean() - part.mean)};
      first_moment += rise.slope * part.mean;
      second_moment += square(rise.slope) * part.mean_square + 2 * rise.value * rise.slope * part.mean;
    }
    const double value = figure(first_moment, second_moment);
    const double first_noise = sum.noise * (sum.top() - static_cast<double>(sum.first) * sum.span) +
                               (open ? 1e-12 * sum_.mean() : 0);
    return {value, std::abs(figure(first_moment + first_noise, second_moment) - value) +
                       std::abs(figure(first_moment, second_moment + 2 * reach * first_noise) - value)};
  });
}

Numeric ViewLaw::excess_mean(double deductible) {
  return of_moments(annual_.then(Ramp::layer(deductible, infinity)), false,
                    [](double first, double) { return first; });
}

Numeric ViewLaw::excess_second_moment(double deductible) {
  return of_moments(annual_.then(Ramp::layer(deductible, infinity)), true,
                    [](double, double second) { return second; });
}

Numeric ViewLaw::deviation() {
  const std::vector<Ramp::Rise>& rises = annual_.rises();
  if (rises.size() == 1 && rises[0].from == 0 && std::isinf(rises[0].to))
    return closed_form(rises[0].slope * std::sqrt(sum_.variance()));
  return of_moments(annual_, true, [](double first, double second) {
    return std::sqrt(std::max(second - square(first), 0.0));
  });
}

Numeric ViewLaw::chance_beyond(double x, bool inclusive) {
  if (std::isinf(x) || sum_.any_above(0) == 0) return {0, 0};
  if (x == 0) return closed_form(sum_.any_above(0));
  const double place = x * (inclusive ? 1 - 1e-12 : 1 + 1e-12);
  return answer(x, [&](const LatticeSum& sum) -> Reading {
    return {sum.survival(place), 4 * sum.noise + (sum.stray_atoms ? sum.smooth_mass(place) : 0)};
  });
}

Numeric ViewLaw::chance_above(double amount) { return chance_beyond(annual_.last_at(amount), false); }
Numeric ViewLaw::chance_of_reaching(double amount) {
  return chance_beyond(annual_.first_at(amount * (1 - 1e-14)), true);
}

Numeric ViewLaw::value_at_risk(double level) {
  const double p = 1 - level;
  if (sum_.any_above(0) <= p * (1 + 1e-12)) return {0, 0};
  // The total is at least its largest payment. From there a coarse lattice finds the range.
  double x = sum_.is_narrow() ? sum_.mean()
                              : invert_survival([&](double y) { return sum_.any_above(y); }, p, 0, 1e300);
  if (x < 1e-10 * vanishing_amount) return {annual_(x), vanishing_amount};
  for (int tries = 0; !sum_.is_narrow() && tries < 200; ++tries) {
    const std::optional<LatticeSum> coarse = sum_.on_lattice(2 * x, x / 512, budget_);
    if (!coarse) return Numeric::missing(WhyMissing::too_slow);
    const double found = coarse->upper_quantile(p);
    x = std::max(found, x / 512);
    if (found < coarse->top()) break;
  }
  for (int tries = 0; tries < 40; ++tries) {
    const Numeric total = answer(x, [&](const LatticeSum& sum) -> Reading {
      const double found = sum.upper_quantile(p);
      return {found, found < sum.top()
                         ? sum.upper_quantile(p - 4 * sum.noise) - found + (sum.stray_atoms ? sum.span : 0)
                         : 0};
    });
    if (total.why_missing != WhyMissing::none) return total;
    if (total.value + total.error <
        range_for(x) - 0.005 * (range_for(x) - (sum_.is_narrow() ? sum_.mean() : 0))) {
      // A total that passes an aggregate deductible only by rounding does not pass it.
      return {annual_(total.value * (1 - Ramp::sliver)) == 0 ? 0 : annual_(total.value),
              (annual_(total.value + total.error) - annual_(total.value - total.error)) / 2 +
                  1e-14 * annual_(total.value)};
    }
    x = range_for(x);
  }
  return Numeric::missing(WhyMissing::too_slow);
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

Numeric ViewLaw::largest_claim_quantile(double level) const {
  const std::vector<Ramp::Rise>& rises = annual_.rises();
  if (rises.size() != 1 || rises[0].from > 0) return Numeric::missing(WhyMissing::unsupported);
  // An aggregate limit could cut the largest claim short because of earlier ones.
  if (std::isfinite(rises[0].to)) return Numeric::missing(WhyMissing::unsupported);
  const double largest = annual_(
      invert_survival([&](double y) { return sum_.any_above(y); }, (1 - level) * (1 + 1e-12), 0, 1e300));
  const bool vanishes = largest < vanishing_amount && sum_.any_above(0) > (1 - level) * (1 + 1e-12);
  return vanishes ? Numeric{largest, vanishing_amount} : closed_form(largest);
}

// Pro rata to time, Σ (1 - t) Δf(S(t)) is the integral of f(S(t)) over the year.
Numeric ViewLaw::reinstatements(const Layer& layer, const Ramp& premium) {
  const auto by_amount = [&](ViewLaw& law) {
    Numeric total{0, 0};
    for (const Ramp::Rise& rise : premium.rises()) {
      // In limits used. The constant keeps a remote band from being refined to digits that cannot matter.
      const Numeric part = law.of_moments(Ramp::layer(rise.from, rise.width), false,
                                          [&](double first, double) { return 1 + first / layer.limit(); });
      const double rate = rise.slope * layer.limit();
      total = {total.value + rate * std::max(part.value - 1, 0.0), total.error + rate * part.error,
               std::max(total.why_missing, part.why_missing)};
      if (part.value < 1 + 1e-12) break;
    }
    return total.why_missing == WhyMissing::none ? total : Numeric::missing(total.why_missing);
  };
  if (!layer.pro_rata_time) return by_amount(*this);
  Numeric worst{0, 0};
  const auto at = [&](double time) {
    ViewLaw earlier(sum_.until(time), annual_, budget_ / 16);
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
