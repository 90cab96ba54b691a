#include "analytic/ruin/seal.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "kernels/math/geometric.hpp"
#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

constexpr double rounding = 0x1p-52;

/// The cost of one lattice point (discretising, transforms, exponentials) in complex multiplications.
constexpr double work_per_point = 700;

/// Terms that wrap round the circle stay this far, in logarithms, below Chernoff's bound.
constexpr double wrap_margin = 30;

/// A term that has fallen this far, in logarithms, is lost in rounding.
constexpr double negligible = 40;

/// A straight boundary, in lattice steps, from `start` at time 0 to `end` at the horizon.
struct Boundary {
  double start;
  double end;
  double horizon;
};

struct Contour {
  Circle circle;
  double wrap_error;
};

/// The circle closest to the saddle point of Chernoff's bound on which wrapped terms are still negligible.
Contour choose_contour(const LatticeLoss& loss, Boundary boundary) {
  const std::size_t length = transform_length(3 * static_cast<std::size_t>(boundary.end + 2));
  const auto n = static_cast<double>(length);
  const auto bound = [&](double b) {
    return std::min(std::max(-b * boundary.start, boundary.horizon * loss.exponent(b) - b * boundary.end),
                    1e300);
  };
  const auto search = [&](const RealFunction& f, double from) {
    double step = std::min(1 / n, loss.reach() - from);
    while (from + 2 * step < loss.reach() && f(from + 2 * step) < f(from + step)) step *= 2;
    return find_minimum(f, from, std::min(from + 2 * step, loss.reach()), 10);
  };
  const Minimum saddle = search(bound, 0);
  const double widest =
      -search([&](double b) { return (bound(b) - saddle.value + wrap_margin) / n - b; }, saddle.at).value;
  double log_radius = std::min(saddle.at, widest);
  if (std::abs(log_radius) < 1 / n) log_radius = -1 / n;  // away from the pole at z = 1
  return {{length, log_radius}, std::exp(saddle.value - wrap_margin)};
}

/// A sum with the sum of the sizes of its terms, from which its rounding error follows.
struct NoisySum {
  double value = 0;
  double size = 0;

  void add(Complex term) {
    value += term.real();
    size += std::abs(term.real()) + std::abs(term.imag());
  }
};

/// P(S(t) > top), the coefficient of z^top in (E z^S - 1)/(z - 1).
NoisySum tail_probability(const Circle& circle, const std::vector<Complex>& exponent, double horizon,
                          std::size_t top) {
  NoisySum sum;
  for (std::size_t k = 0; k < circle.points(); ++k) {
    const Complex growth = horizon * exponent[k];
    heed_stop();
    const Complex shift = -circle.log_power(k, top);
    Complex excess = -std::exp(shift);
    // Most points have died out by the horizon.
    if (growth.real() > -negligible)
      excess = growth.real() < 1 ? -excess * expm1(growth) : excess + std::exp(growth + shift);
    sum.add(circle.share(k) * excess / circle.less_one(k));
  }
  return sum;
}

/// Coefficient `first_index + i` of factor(z) E z^S(first_time + i time_step), for each i below `count`.
/// Each point of the circle contributes a geometric sequence, which is followed only while it matters.
class Diagonal {
 public:
  Diagonal(const Circle& circle, const std::vector<Complex>& exponent,
           const std::function<Complex(std::size_t)>& factor, std::size_t first_index, double first_time,
           double time_step, std::size_t count)
      : count_(count),
        log_first_(first_time * exponent[0].real() - circle.log_radius * static_cast<double>(first_index)),
        log_ratio_(time_step * exponent[0].real() - circle.log_radius) {
    const Circle unit{circle.length, 0};
    terms_.reserve(circle.points());
    for (std::size_t k = 0; k < circle.points(); ++k) {
      const Complex decay = exponent[k] - exponent[0].real();
      heed_stop();
      const double life =
          decay.real() < 0 ? (-negligible / decay.real() - first_time) / time_step + 1 : infinity;
      if (life < 1) continue;
      terms_.push_back(
          {circle.share(k) * factor(k) * std::exp(first_time * decay - unit.log_power(k, first_index)),
           std::exp(time_step * decay - unit.log_power(k, 1)),
           static_cast<std::size_t>(std::min(life, static_cast<double>(count)))});
      work_ += static_cast<double>(terms_.back().life);
    }
  }

  [[nodiscard]] double work() const { return work_; }

  [[nodiscard]] std::vector<NoisySum> sums() const {
    const auto [values, sizes] = kernels::sum_geometric(kernels::runnable_simd().front(), terms_, count_);
    std::vector<NoisySum> result(count_);
    for (std::size_t i = 0; i < count_; ++i) {
      const double scale = std::exp(log_first_ + log_ratio_ * static_cast<double>(i));
      result[i] = {values[i] * scale, sizes[i] * scale};
    }
    return result;
  }

 private:
  std::vector<kernels::GeometricSequence> terms_;
  std::size_t count_;
  double log_first_;
  double log_ratio_;
  double work_ = 0;
};

/// The mass that exact atoms put on lattice point `index` of S(t), and whether other atoms miss the lattice.
struct AtomicMass {
  double probability = 0;
  bool stray_atoms = false;
};

std::vector<double> lattice_atoms(const Severity& claim, double retention, double span, std::size_t top,
                                  bool& stray) {
  std::vector<double> masses(top + 1);
  const auto place = [&](double x, double mass) {
    const double steps = std::round(x / span);
    if (mass == 0 || steps > static_cast<double>(top)) return;
    if (std::abs(x / span - steps) <= 1e-10 * steps) {
      masses[static_cast<std::size_t>(steps)] += mass;
    } else {
      stray = true;
    }
  };
  place(retention, survival(claim, retention));
  for (const auto& [weight, law] : claim.discrete) {
    for (std::size_t i = 0, below = law.count_up_to(retention); i < below; ++i)
      place(law.values()[i], weight * law.chance(i));
  }
  return masses;
}

AtomicMass atomic_mass(const ClaimProcess& process, const RuinCell& cell, double span, const Circle& circle,
                       std::size_t index) {
  AtomicMass result;
  std::vector<Complex> exponent(circle.points());
  for (const EventSource& source : process.sources) {
    std::vector<Complex> event(circle.points(), 1);
    for (const Severity& claim : source.claims) {
      const auto values =
          circle.evaluate(lattice_atoms(claim, cell.cover.retention, span, index, result.stray_atoms));
      std::ranges::transform(event, values, event.begin(), std::multiplies());
    }
    for (std::size_t k = 0; k < event.size(); ++k) exponent[k] += source.background * (event[k] - 1.0);
  }
  for (std::size_t k = 0; k < exponent.size(); ++k) {
    result.probability +=
        circle.share(k) * std::exp(cell.horizon * exponent[k] - circle.log_power(k, index)).real();
  }
  return result;
}

}  // namespace

// ψ(u, t) = P(S(t) > u + ct) + Σ P(S(s) = u + cs) φ(t - s), summed over the times s at which u + cs is on the
// lattice, where φ(s) = E(cs - S(s))+/(cs) is the chance of surviving to s from a surplus of 0.
LatticeValue seal_ruin(const ClaimProcess& process, const RuinCell& cell, double span, double allowance) {
  const double time_step = span / cell.cover.net_premium;
  const Boundary boundary{cell.initial_surplus / span, cell.initial_surplus / span + cell.horizon / time_step,
                          cell.horizon};
  double work = work_per_point * (2 * boundary.end - boundary.start);
  if (work > allowance) return {};
  const auto top = static_cast<std::size_t>(boundary.end);
  const auto first = static_cast<std::size_t>(boundary.start) + 1;
  const std::size_t count = top + 1 - first;

  const LatticeLoss loss(process, cell.cover.retention, span, top);
  const Contour contour = choose_contour(loss, boundary);
  const std::vector<Complex> exponent = loss.exponent(contour.circle, top);
  const Diagonal crossing(
      contour.circle, exponent, [](std::size_t) { return 1.0; }, first,
      (static_cast<double>(first) - boundary.start) * time_step, time_step, count);

  const double fraction = std::max(boundary.end - static_cast<double>(top), 1e-7);
  const std::size_t length = transform_length(3 * (count + 1));
  const Circle damped{length, -33 / static_cast<double>(length)};
  const auto shortfall_factor = [&](std::size_t k) {
    const Complex gap = -damped.less_one(k);
    return ((1.0 - gap) / gap + fraction) / gap;
  };
  const Diagonal shortfall(damped, loss.exponent(damped, count), shortfall_factor, 0, fraction * time_step,
                           time_step, count);
  work += crossing.work() + shortfall.work();
  if (work > allowance) return {};

  NoisySum ruin = tail_probability(contour.circle, exponent, cell.horizon, top);
  const std::vector<NoisySum> crossings = crossing.sums();
  const std::vector<NoisySum> shortfalls = shortfall.sums();
  for (std::size_t i = 0; i < count; ++i) {
    const double income = static_cast<double>(i) + fraction;
    // Within the first step survival means no loss at all, and dividing by the income would magnify noise.
    const double survives =
        i == 0 ? std::exp(fraction * time_step * loss.exponent(-700.0)) : shortfalls[i].value / income;
    const NoisySum& crosses = crossings[count - 1 - i];
    ruin.value += crosses.value * survives;
    ruin.size +=
        crosses.size * std::abs(survives) + std::abs(crosses.value) * shortfalls[i].size / (income + 1);
  }
  const auto steps = static_cast<double>(count);
  const double noise = rounding * (16 + steps + process.expected_claims(cell.horizon)) * ruin.size +
                       (steps + 1) * contour.wrap_error;
  return {ruin.value, noise, cell.horizon * loss.variance() * square(span), work};
}

// A lattice point stands for the half steps on both sides of it, except for the mass of atoms that lie on it.
LatticeValue terminal_ruin(const ClaimProcess& process, const RuinCell& cell, double span, double allowance) {
  const double level = (ruin_level(cell.initial_surplus) + cell.cover.net_premium * cell.horizon) / span;
  const double work = 2 * work_per_point * level;
  if (work > allowance) return {};
  const double nearest = std::round(level);
  const auto top = static_cast<std::size_t>(nearest);

  const LatticeLoss loss(process, cell.cover.retention, span, top);
  const Contour contour = choose_contour(loss, {nearest, nearest, cell.horizon});
  const std::vector<Complex> exponent = loss.exponent(contour.circle, top);
  const NoisySum above = tail_probability(contour.circle, exponent, cell.horizon, top);
  const NoisySum from = tail_probability(contour.circle, exponent, cell.horizon, top - 1);
  const AtomicMass atoms = atomic_mass(process, cell, span, contour.circle, top);
  const double spread = from.value - above.value - atoms.probability;
  const double value =
      above.value + (nearest + 0.5 - level) * spread + (level < nearest ? atoms.probability : 0);
  const double noise = rounding * (16 + process.expected_claims(cell.horizon)) * (above.size + from.size) +
                       3 * contour.wrap_error + (atoms.stray_atoms ? std::abs(spread) : 0);
  return {value, noise, cell.horizon * loss.variance() * square(span), work};
}

}  // namespace cramer
