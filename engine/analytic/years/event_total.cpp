#include "analytic/years/event_total.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/years/compound_sum.hpp"
#include "model/severities/survival_rule.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

constexpr std::size_t steps = 2048;
constexpr double least_tail = 1e-9;
/// With more atoms than this, each is too light to matter, and the sum is taken as continuous above 0.
constexpr double most_atoms = 1e5;

using Points = std::vector<WeightedValue>;

double weight_of(const Points& points) {
  double weight = 0;
  for (const WeightedValue& point : points) weight += point.weight;
  return weight;
}

/// The atoms of each term, the one at 0 first.
std::vector<Points> atoms_of(const std::vector<Payment>& terms) {
  std::vector<Points> atoms;
  double combinations = 1;
  for (const Payment& term : terms) {
    Points& own = atoms.emplace_back(Points{{0, std::max(1 - term.survival(0), 0.0)}});
    for (const auto& [value, chance] : term.atoms(largest_amount)) own.push_back({value, chance});
    combinations *= static_cast<double>(own.size());
  }
  for (Points& own : atoms) own.resize(combinations > most_atoms ? 1 : own.size());
  return atoms;
}

Points sums_of(const std::vector<Points>& atoms) {
  Points sums{{0, 1}};
  for (const Points& own : atoms) {
    Points next;
    for (const WeightedValue& sum : sums) {
      for (const WeightedValue& point : own)
        next.push_back({sum.value + point.value, sum.weight * point.weight});
    }
    sums = std::move(next);
  }
  return sums;
}

CompoundSum one_event(std::vector<Payment> terms) {
  PaymentStreams streams;
  CountSource source{Binomial{1, 1}, {}, {}};
  for (std::size_t k = 0; k < terms.size(); ++k) source.lines.push_back(k);
  streams.payments = std::move(terms);
  streams.add(std::move(source));
  return CompoundSum(std::move(streams));
}

Severity law_of(Points points) {
  std::erase_if(points, [](const WeightedValue& point) { return point.weight <= 0; });
  return points.empty() ? constant_severity(0) : weighted_severity(std::move(points));
}

/// The terms' atoms as they are, and all the rest `far` away. A lattice blurs them as it blurs the whole.
CompoundSum atoms_alone(std::vector<Points> atoms, double far) {
  std::vector<Payment> terms;
  for (Points& own : atoms) {
    own.push_back({far, 1 - weight_of(own)});
    for (WeightedValue& point : own) point.value = std::min(point.value, far);
    terms.push_back({law_of(std::move(own)), BrokenRamp(Ramp::identity())});
  }
  return one_event(std::move(terms));
}

double tail_at(const LatticeSum& sum, std::size_t step) {
  return step < sum.first ? 1 : sum.tail[step - sum.first];
}

/// The continuous part of a sum, as far as it has been tabulated.
struct Ladder {
  std::vector<double> knots{0};
  std::vector<double> masses;
  double left = 0;

  void add(double knot, double beyond) {
    knots.push_back(knot);
    masses.push_back(std::clamp(left - beyond, 0.0, left));
    left -= masses.back();
  }
};

}  // namespace

std::optional<std::vector<Payment>> paid_of_total(const std::vector<Payment>& terms,
                                                  const BrokenRamp& per_event, double budget) {
  const CompoundSum whole = one_event(terms);
  const std::vector<Points> atoms = atoms_of(terms);
  Points points = sums_of(atoms);
  const double smooth = 1 - weight_of(points);
  if (smooth < 1e-12) return std::vector{Payment{law_of(std::move(points)), per_event}};

  const double typical = invert_survival([&](double y) { return whole.any_above(y); }, whole.any_above(0) / 2,
                                         0, largest_amount);
  Ladder ladder{.masses = {}, .left = smooth};
  for (double range = std::max(std::min(typical, per_event.end()) / 256, 1e-100);
       ladder.left > least_tail * smooth && ladder.knots.back() <= per_event.end(); range *= 2) {
    const double span = range / steps;
    const std::optional<LatticeSum> all = whole.on_lattice(range, span, budget);
    const std::optional<LatticeSum> sharp = atoms_alone(atoms, 2 * range).on_lattice(range, span, budget);
    if (!all || !sharp) return std::nullopt;
    budget -= all->work + sharp->work;
    for (std::size_t step = ladder.masses.empty() ? 0 : steps / 2; step < steps; ++step)
      ladder.add((static_cast<double>(step) + 0.5) * span,
                 smooth - (tail_at(*sharp, step) - tail_at(*all, step)));
  }

  const double top = ladder.knots.back();
  const bool open = top <= per_event.end();
  points.push_back({open ? 0 : top, ladder.left});
  std::vector<Part<Severity>> parts{{weight_of(points), law_of(points)}};
  if (ladder.left < smooth)
    parts.push_back({smooth - ladder.left, make_severity(Tabulated(ladder.knots, ladder.masses))});
  std::vector payments{Payment{mixture(parts), per_event}};
  for (const Payment& term : terms) {
    if (open && std::isinf(term.ramp.top(extent(term.claim).high)))
      payments.push_back(
          {term.claim, term.ramp.then(BrokenRamp(Payout{Ramp::identity(), top})).then(per_event)});
  }
  return payments;
}

}  // namespace cramer
