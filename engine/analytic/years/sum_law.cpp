#include "analytic/years/sum_law.hpp"

#include <algorithm>
#include <utility>

#include "numerics/refinement.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The integral of g(P(S > x)) df(x) from low to high, and what the lattice's noise can add to it.
Numeric distorted_stretch(const LatticeSum& sum, const Ramp& f, const RealFunction& g, double low,
                          double high) {
  double value = 0;
  for (const Ramp::Rise& rise : f.rises()) {
    const double from = std::max(rise.from, low);
    const double to = std::min(rise.to, high);
    if (from < to) value += rise.slope * sum.distorted_mean(from, to, g);
  }
  const double least = std::max(sum.survival(high), 0.0);
  return {value, (f(high) - f(low)) * (g(least + sum.noise) - g(least))};
}

}  // namespace

/// Ranges come from a ladder, so that nearby questions share lattices.
double SumLaw::range_for(double x) const {
  const double origin = sum_.is_narrow() ? sum_.mean() : 0;
  const double least = sum_.is_narrow() ? std::max(5 * std::sqrt(sum_.variance()), 1e-9 * origin) : 1e-300;
  return origin + std::exp2(std::ceil(std::log2(std::max((x - origin) * 1.02, least))));
}

const LatticeSum* SumLaw::lattice(double range, double span, double allowance) {
  auto found = lattices_.find({range, span});
  if (found == lattices_.end())
    found = lattices_.emplace(std::pair(range, span), sum_.on_lattice(range, span, allowance)).first;
  const std::optional<LatticeSum>& sum = found->second;
  return sum ? &*sum : nullptr;
}

const LatticeSum* SumLaw::exact_lattice(double range) {
  if (!units_.contains(range)) units_[range] = sum_.unit(range);
  const LatticeSum* sum =
      sum_.is_discrete() && units_[range] > 0 ? lattice(range, units_[range], budget_) : nullptr;
  return sum != nullptr && !sum->stray_atoms ? sum : nullptr;
}

double SumLaw::first_span(double range) {
  const double unit = units_.at(range);
  const double width = sum_.is_narrow() ? range - sum_.mean() + 12 * std::sqrt(sum_.variance()) : range;
  return aligned_span(unit > 0 ? unit : width, width / 512);
}

Numeric SumLaw::answer(double x, const Question& question) {
  const double range = range_for(x);
  if (const LatticeSum* exact = exact_lattice(range)) {
    const Reading reading = question(*exact);
    return {reading.value, reading.noise};
  }

  const auto solve = [&](double span, double allowance) -> LatticeValue {
    const LatticeSum* sum = lattice(range, span, allowance);
    if (sum == nullptr) return {};
    const Reading reading = question(*sum);
    return {reading.value, reading.noise, sum->variance, sum->work};
  };
  return refine(solve, first_span(range), budget_, sum_.is_narrow() ? 0 : 1e-4 * square(x));
}

Numeric SumLaw::of_moments(std::span<const Ramp::Rise> stretches, bool needs_second,
                           const std::function<double(double, double)>& figure) {
  if (stretches.empty()) return {figure(0, 0), 0};
  const Ramp::Rise& last = stretches.back();
  const bool open = std::isinf(last.to);
  const Known moment = needs_second ? Known::variance : Known::mean;
  const Known needed = open && last.from == 0 ? moment : Known::law;
  if (sum_.known() < needed) return Numeric::missing(WhyMissing::unsupported);
  if (sum_.any_above(0) == 0) return {figure(0, 0), 0};
  const double second = sum_.variance() + square(sum_.mean());
  if (open && std::isinf(needs_second ? second : sum_.mean())) return closed_form(infinity);
  if (open && last.from <= vanishing_amount)
    return closed_form(figure(last.slope * sum_.mean(), square(last.slope) * second));

  const double reach = open ? last.from : last.to;
  return answer(reach, [&](const LatticeSum& sum) -> Reading {
    double first_moment = 0;
    double second_moment = 0;
    for (const Ramp::Rise& rise : stretches) {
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

Numeric SumLaw::deviation(std::span<const Ramp::Rise> stretches) {
  if (stretches.size() == 1 && stretches[0].from == 0 && std::isinf(stretches[0].to) &&
      sum_.known() >= Known::variance)
    return closed_form(std::abs(stretches[0].slope) * std::sqrt(sum_.variance()));
  return of_moments(stretches, true, [](double first, double second) {
    return std::sqrt(std::max(second - square(first), 0.0));
  });
}

// The scale keeps a remote band from being refined to digits that cannot matter.
Numeric SumLaw::layer_mean(double from, double width, double scale) {
  Numeric mean = of_moments(Ramp::layer(from, width).rises(), false,
                            [&](double first, double) { return scale + first; });
  mean.value = std::max(mean.value - scale, 0.0);
  return mean;
}

// Each range of the ladder gives its own stretch of the integral. Once the probabilities near the lattices'
// noise, the stretches are taken to go on falling as the last two did, or as the largest claim does.
Numeric SumLaw::distorted_mean(const Ramp& f, const std::function<double(double)>& g) {
  if (f.top() == 0) return {0, 0};
  if (sum_.known() < Known::law) return Numeric::missing(WhyMissing::unsupported);
  const double any = sum_.any_above(0);
  if (any == 0) return {0, 0};
  const double origin = sum_.is_narrow() ? sum_.mean() : 0;
  double high = std::max(
      invert_survival([&](double y) { return sum_.any_above(y); }, std::min(any / 2, 0.1), 0, 1e300), origin);
  if (high < vanishing_amount) return Numeric::missing(WhyMissing::too_slow);

  Numeric total{0, 0};
  double low = 0;
  double previous = 0;
  for (int ranges = 0; ranges < 200; ++ranges, low = high, high = origin + 1.5 * (high - origin)) {
    high = std::min(origin + (range_for(high) - origin) / 1.03, f.rises().back().to);
    if (f(high) == f(low)) continue;
    double least = 0;
    Numeric part = answer(high, [&](const LatticeSum& sum) -> Reading {
      least = sum.survival(high);
      const Numeric stretch = distorted_stretch(sum, f, g, low, high);
      return {total.value + stretch.value, stretch.error};
    });
    if (part.why_missing != WhyMissing::none) return part;
    const double added = part.value - total.value;
    total = {part.value, total.error + part.error};
    if (high == f.rises().back().to) return total;
    const double ratio = added / std::exchange(previous, added);
    double rest = ratio < 1 ? std::max(added * ratio / (1 - ratio), 0.0) : infinity;
    if (least > 1e-9 * any && (rest > 1e-6 * total.value || least > 1e-6 * any)) continue;
    // What lies beyond a bounded total is noise, which has no ratio.
    if (std::abs(least) < 1e-11 * any && !(rest < 0.01 * total.value))
      rest = (f(high) - f(low)) * g(1e-11 * any);
    // A rare large claim, or a tail that turns heavier, shows in no stretch so far.
    const double lone =
        integrate_tail([&](double x) { return g(sum_.any_above(x)); }, high, f.rises().back().to);
    rest = std::max(rest, f.steepest() * lone);
    if (least > 1e-9 * any && rest > 1e-5 * total.value) continue;
    return rest < 0.01 * total.value ? Numeric{total.value + rest, total.error + rest}
                                     : Numeric::missing(WhyMissing::below_noise);
  }
  return Numeric::missing(WhyMissing::too_slow);
}

Numeric SumLaw::chance_beyond(double x, bool inclusive) {
  if (std::isinf(x)) return {0, 0};
  if (sum_.known() < Known::law) return Numeric::missing(WhyMissing::unsupported);
  if (sum_.any_above(0) == 0) return {0, 0};
  if (x == 0) return closed_form(sum_.any_above(0));
  const double place = x * (inclusive ? 1 - 1e-12 : 1 + 1e-12);
  double blur = 0;
  const Numeric chance = answer(x, [&](const LatticeSum& sum) -> Reading {
    blur = sum.stray_atoms ? sum.smooth_mass(place) : 0;
    return {sum.survival(place), 4 * sum.noise + blur};
  });
  // An atom next to x is no rounding noise: a finer lattice would tell on which side it lies.
  return chance.why_missing == WhyMissing::below_noise && blur > 1e-10
             ? Numeric::missing(WhyMissing::too_slow)
             : chance;
}

// Every second range of the ladder serves, and two spans give one step of Richardson's extrapolation.
Numeric SumLaw::rough_chance_beyond(double x, double tolerance) {
  if (x == 0) return closed_form(sum_.any_above(0));
  if (x < vanishing_amount) return Numeric::missing(WhyMissing::too_slow);
  double range = range_for(x);
  if (!sum_.is_narrow() && std::ilogb(range) % 2 != 0) range *= 2;
  if (const LatticeSum* exact = exact_lattice(range)) return {exact->survival(x), exact->noise};
  double span = first_span(range);
  for (const LatticeSum* coarse = lattice(range, span, budget_); coarse != nullptr;) {
    const LatticeSum* fine = lattice(range, span /= 2, budget_);
    if (fine == nullptr) break;
    const double step = (fine->survival(x) - coarse->survival(x)) / 3;
    const Numeric chance{fine->survival(x) + step,
                         std::abs(step) + (fine->stray_atoms ? fine->smooth_mass(x) / 16 : 0)};
    const bool resolved = coarse->variance - fine->variance <= 0.01 * fine->variance;
    if (resolved && chance.error <= tolerance * std::sqrt(chance.value * (1 - chance.value))) return chance;
    coarse = fine;
  }
  return Numeric::missing(WhyMissing::too_slow);
}

Numeric SumLaw::quantile(double level) {
  if (sum_.known() < Known::law) return Numeric::missing(WhyMissing::unsupported);
  const double p = 1 - level;
  if (sum_.any_above(0) <= p * (1 + 1e-12)) return {0, 0};
  // The total is at least its largest payment. From there a coarse lattice finds the range.
  double x = sum_.is_narrow() ? sum_.mean()
                              : invert_survival([&](double y) { return sum_.any_above(y); }, p, 0, 1e300);
  if (x < 1e-10 * vanishing_amount) return {x, vanishing_amount};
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
        range_for(x) - 0.005 * (range_for(x) - (sum_.is_narrow() ? sum_.mean() : 0)))
      return total;
    x = range_for(x);
  }
  return Numeric::missing(WhyMissing::too_slow);
}

}  // namespace cramer
