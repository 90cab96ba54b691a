#include "analytic/ruin/seal.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <numeric>
#include <ranges>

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

/// P(S(t) > top), the coefficient of z^top in (E z^S - 1)/(z - 1). Most points have usually died out by the
/// horizon, and then the 1 is taken apart: on a circle of radius r and length n it comes to 1/(1 - r^n).
NoisySum tail_probability(const Circle& circle, const std::vector<Complex>& exponent, double horizon,
                          std::size_t top) {
  const auto is_dead = [&](Complex own) { return horizon * own.real() <= -negligible; };
  const bool apart = std::ranges::any_of(exponent, is_dead);
  NoisySum sum;
  if (apart) sum.add(-1 / std::expm1(circle.log_radius * static_cast<double>(circle.length)));
  for (std::size_t k = 0; k < circle.points(); ++k) {
    if (is_dead(exponent[k])) continue;
    heed_stop();
    const Complex growth = horizon * exponent[k];
    const Complex shift = -circle.log_power(k, top);
    Complex excess = std::exp(growth + shift);
    if (!apart) excess = growth.real() < 1 ? std::exp(shift) * expm1(growth) : excess - std::exp(shift);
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
    for (std::size_t k = 0; k < circle.points(); ++k) {
      const Complex decay = exponent[k] - exponent[0].real();
      if (first_time * decay.real() < -negligible) continue;
      heed_stop();
      const double life =
          decay.real() < 0 ? (-negligible / decay.real() - first_time) / time_step + 1 : infinity;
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

/// Early times keep all points of a circle alive, but need only a short circle; at late times few points of
/// the long one are left. So `count` steps from lattice point `first` on are cut into spells, each with a
/// circle of its own. Returns their edges, from `count` down to 0.
std::vector<std::size_t> spell_edges(std::size_t first, std::size_t count) {
  constexpr std::size_t ratio = 4;
  constexpr std::size_t shortest = 64;
  std::vector<std::size_t> edges{count};
  while (edges.back() / ratio >= shortest && edges.back() > first) edges.push_back(edges.back() / ratio);
  edges.push_back(0);
  return edges;
}

/// The sums of spells that run from late to early, in order of time.
std::vector<NoisySum> sums_of(const std::vector<Diagonal>& spells) {
  std::vector<NoisySum> sums;
  for (const Diagonal& spell : spells | std::views::reverse)
    std::ranges::copy(spell.sums(), std::back_inserter(sums));
  return sums;
}

/// E(cs - S(s))+ at the times at which cs is `fraction` + 0, 1, ... steps.
std::vector<Diagonal> shortfall_spells(const LatticeLoss& loss, double fraction, double time_step,
                                       std::size_t count) {
  const std::vector<std::size_t> edges = spell_edges(0, count);
  std::vector<Diagonal> spells;
  for (std::size_t spell = 0; spell + 1 < edges.size(); ++spell) {
    const std::size_t end = edges[spell];
    const std::size_t from = edges[spell + 1];
    const std::size_t length = transform_length(3 * (end + 1));
    const Circle damped{length, -33 / static_cast<double>(length)};
    const auto factor = [&](std::size_t k) {
      const Complex gap = -damped.less_one(k);
      return ((1.0 - gap) / gap + fraction) / gap;
    };
    spells.emplace_back(damped, loss.up_to(end).exponent(damped), factor, from,
                        (static_cast<double>(from) + fraction) * time_step, time_step, end - from);
  }
  return spells;
}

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
  const auto time_of = [&](std::size_t i) {
    return (static_cast<double>(first + i) - boundary.start) * time_step;
  };
  const std::vector<std::size_t> edges = spell_edges(first, count);
  std::vector<Diagonal> crossing;
  NoisySum ruin;
  double wrap_error = 0;
  for (std::size_t spell = 0; spell + 1 < edges.size(); ++spell) {
    const std::size_t end = edges[spell];
    const std::size_t from = edges[spell + 1];
    const LatticeLoss cut = loss.up_to(first + end);
    const Contour contour = choose_contour(
        cut,
        spell == 0 ? boundary : Boundary{boundary.start, static_cast<double>(first + end), time_of(end)});
    const std::vector<Complex> exponent = cut.exponent(contour.circle);
    if (spell == 0) ruin = tail_probability(contour.circle, exponent, cell.horizon, top);
    crossing.emplace_back(
        contour.circle, exponent, [](std::size_t) { return 1.0; }, first + from, time_of(from), time_step,
        end - from);
    wrap_error += static_cast<double>(end - from + 1) * contour.wrap_error;
    work += crossing.back().work();
  }
  const double fraction = std::max(boundary.end - static_cast<double>(top), 1e-7);
  const std::vector<Diagonal> shortfall = shortfall_spells(loss, fraction, time_step, count);
  for (const Diagonal& spell : shortfall) work += spell.work();
  if (work > allowance) return {};

  const std::vector<NoisySum> crossings = sums_of(crossing);
  const std::vector<NoisySum> shortfalls = sums_of(shortfall);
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
  const double noise =
      rounding * (16 + steps + process.expected_claims(cell.horizon)) * ruin.size + wrap_error;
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
  const std::vector<Complex> exponent = loss.exponent(contour.circle);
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
