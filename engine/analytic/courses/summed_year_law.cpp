#include "analytic/courses/year_law.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "analytic/years/compound_sum.hpp"
#include "analytic/years/view_payments.hpp"

namespace cramer {
namespace {

/// Each point's image is split between its two neighbours, which keeps the mean.
void take_through(const Ramp& annual, double beyond, double span, double range, YearLattice& year) {
  std::vector<double> masses(static_cast<std::size_t>(range / span) + 3);
  const auto put = [&](double cost, double mass) {
    const double place = cost / span;
    if (!(place + 1 < static_cast<double>(masses.size()))) return;
    const auto below = static_cast<std::size_t>(place);
    masses[below] += mass * (1 - place + static_cast<double>(below));
    masses[below + 1] += mass * (place - static_cast<double>(below));
  };
  for (std::size_t j = 0; j < year.masses.size(); ++j)
    put(annual(year.least + static_cast<double>(j) * span), year.masses[j]);
  put(annual.top(), beyond);
  year.least = 0;
  year.masses = std::move(masses);
}

}  // namespace

std::optional<YearLaw> summed_year_law(const Cedant& cedant, double budget) {
  const Programme& programme = cedant.programme;
  const auto costs_more = [](const Layer& layer) {
    return (layer.account && layer.has_paid_reinstatements()) || further_costs(layer).settles();
  };
  const std::optional<ViewFormula> formula =
      view_formula(programme, programme.net(), cedant.portfolio.lines.size());
  if (!formula || std::ranges::any_of(programme.layers, costs_more)) return std::nullopt;
  ViewPayments payments = view_payments(cedant.portfolio, programme, *formula, budget);
  if (payments.sum.known < Known::law) return std::nullopt;
  const auto sum = std::make_shared<const CompoundSum>(std::move(payments.sum));
  const Ramp annual = formula->annual;

  const auto on_lattice = [sum, annual](double range, double span,
                                        double allowance) -> std::optional<YearLattice> {
    const double needed =
        annual.top() > range + 3 * span ? annual.last_at(range + 3 * span) : annual.first_at(annual.top());
    const std::optional<LatticeSum> lattice = sum->on_lattice(needed, span, allowance);
    if (!lattice) return std::nullopt;
    YearLattice year{
        static_cast<double>(lattice->first) * span, {}, lattice->noise, lattice->variance, lattice->work};
    double beyond = 1;
    for (const double tail : lattice->tail) year.masses.push_back(std::exchange(beyond, tail) - tail);
    if (annual != Ramp::identity()) take_through(annual, beyond, span, range, year);
    return year;
  };
  return YearLaw{on_lattice, [sum](double range) { return sum->unit(range); },
                 sum->is_discrete() && annual == Ramp::identity(),
                 sum->is_narrow() ? annual(sum->mean() - 12 * std::sqrt(sum->variance())) : 0};
}

}  // namespace cramer
