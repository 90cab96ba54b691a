#include "analytic/courses/year_end_ruin.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytic/courses/year_law.hpp"
#include "model/surplus/event_streams.hpp"
#include "monitor/monitor.hpp"
#include "numerics/fourier.hpp"
#include "numerics/refinement.hpp"

namespace cramer {
namespace {

struct Position {
  double surplus;
  double premium;
  std::size_t years;
  double range;  ///< No surplus that matters can bear a year that costs more.
};

/// Each year the survivors' costs so far are convolved with the year's, and cut at what they can bear. Unless
/// the lattice `is_exact`, a point stands for the cell round it, and an atom on the cut is counted as noise.
LatticeValue survive(const YearLaw& law, const Position& position, bool is_exact, double span,
                     double allowance) {
  const std::optional<YearLattice> year = law.on_lattice(position.range, span, allowance);
  if (!year) return {};
  const auto years = static_cast<double>(position.years);
  const double gain = (position.premium - year->least) / span;
  const double size = std::max(position.surplus / span + std::max(gain, gain * years), 0.0) + 3;
  const double work = year->work + 400 * years * (size + static_cast<double>(year->masses.size()));
  if (work > allowance) return {};
  const Circle circle{transform_length(static_cast<std::size_t>(size) + year->masses.size() + 1), 0};
  const std::vector<Complex> costs = circle.evaluate(year->masses);

  std::vector<double> survivors{1};
  double noise = years * (year->noise + 1e-14);
  for (std::size_t k = 1; k <= position.years; ++k) {
    heed_stop();
    const double cut = position.surplus / span + static_cast<double>(k) * gain + 1e-9;
    if (cut < 0) return {1, noise, year->variance, work};
    std::vector<Complex> values = circle.evaluate(survivors);
    std::ranges::transform(values, costs, values.begin(), std::multiplies());
    const auto last = static_cast<std::size_t>(is_exact ? cut : cut + 0.5);
    survivors = circle.coefficients(values, last + 2);
    if (!is_exact && last > 0) {
      noise += std::max(survivors[last] - 2 * std::max(survivors[last - 1], survivors[last + 1]), 0.0) / 2;
      survivors[last] *= cut + 0.5 - static_cast<double>(last);
    }
    survivors.pop_back();
  }
  return {1 - std::accumulate(survivors.begin(), survivors.end(), 0.0), noise, year->variance, work};
}

}  // namespace

Numeric year_end_ruin(const Cedant& cedant, double initial_surplus, double horizon, double budget) {
  const SurplusRules& rules = cedant.rules;
  const bool years_depend =
      std::ranges::any_of(event_streams(cedant.portfolio, cedant.programme), [&](const EventStream& stream) {
        return stream.renewal() != nullptr ||
               (stream.mixed() != nullptr && horizon >= 2 && !cedant.needs_whole_years());
      });
  if (years_depend || horizon > 1e4 || rules.interest > 0 || rules.volatility > 0 || rules.has_barrier())
    return Numeric::missing(WhyMissing::unsupported);
  std::optional<YearLaw> law = summed_year_law(cedant, budget);
  if (!law) law = layered_year_law(cedant);
  if (!law) return Numeric::missing(WhyMissing::unsupported);

  double refunds = 0;
  for (const Layer& layer : cedant.programme.layers)
    refunds += further_costs(layer).settles() ? even_premium(layer) : 0;
  const double premium = cedant.cover.net_premium;
  const double years = std::floor(horizon);
  const Position position{
      initial_surplus, premium, static_cast<std::size_t>(years),
      initial_surplus + premium + (years - 1) * std::max(premium + refunds - law->surely_above, 0.0)};
  if (!(position.range > 0)) return Numeric::missing(WhyMissing::unsupported);
  const double unit = law->unit(position.range);
  if (law->is_discrete && unit > 0) {
    if (const LatticeValue exact = survive(*law, position, true, unit, budget); !std::isnan(exact.value))
      return exact.value > 10 * exact.noise ? Numeric{exact.value, exact.noise}
                                            : Numeric::missing(WhyMissing::below_noise);
  }
  const double span = position.range / 50;
  return refine([&](double own, double allowance) { return survive(*law, position, false, own, allowance); },
                unit > 0 ? aligned_span(unit, span) : span, budget, 1e-3 * square(initial_surplus));
}

}  // namespace cramer
