#include "model/sampling/sum_expansion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/sampling/piece_nodes.hpp"
#include "monitor/monitor.hpp"
#include "numerics/fourier.hpp"
#include "numerics/refinement.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

using kernels::SumExpansion;

/// Fewer claims than this cost no more one by one.
constexpr double first_count = 32;

/// The lattice of the convolution has so many steps to a claim's standard deviation, unless the claims lie on
/// a coarser one, and reaches so many standard deviations of the sum to each side.
constexpr double steps_per_deviation = 16;
constexpr double lattice_reach = 12;
constexpr double longest_lattice = 1 << 20;

struct PointMass {
  double amount;
  double mass;
};

struct DiscreteLaw {
  std::vector<PointMass> points;
  bool is_exact = true;  ///< Otherwise some are quadrature nodes, which stand for a continuous part.
};

DiscreteLaw points_of(const PieceTable& table) {
  DiscreteLaw law;
  for (const kernels::Piece& piece : table.pieces()) {
    const std::span<const double> atoms = table.atoms_of(piece);
    for (const double atom : atoms) {
      if (law.points.empty() || law.points.back().amount != atom) law.points.push_back({atom, 0});
      law.points.back().mass += piece.mass / static_cast<double>(atoms.size());
    }
    if (!atoms.empty()) continue;
    if (std::ranges::all_of(std::span(piece.coefficients).subspan(1), [](double c) { return c == 0; })) {
      law.points.push_back({piece.coefficients.front(), piece.mass});
      continue;
    }
    law.is_exact = false;
    for (const auto [place, weight] : gauss_nodes())
      law.points.push_back({polynomial_at(piece.coefficients, place), weight * piece.mass});
  }
  double total = 0;
  for (const PointMass& point : law.points) total += point.mass;
  for (PointMass& point : law.points) point.mass /= total;
  return law;
}

/// Σ weights[j] He(j), in powers of z.
SumExpansion::Polynomial from_hermite(const SumExpansion::Polynomial& weights) {
  const auto [w0, w1, w2, w3, w4, w5] = weights;
  return {w0 - w2 + 3 * w4, w1 - 3 * w3 + 15 * w5, w2 - 6 * w4, w3 - 10 * w5, w4, w5};
}

/// Abramowitz and Stegun, 26.2.49 to 26.2.51, with g1 to g4 the standardised cumulants of orders 3 to 6.
/// No term has a part in He(0), so the mean is exact at every count.
SumExpansion expansion_of(std::span<const PointMass> points) {
  SumExpansion law{.least = std::ranges::min(points, {}, &PointMass::amount).amount};
  double excess = 0;
  for (const auto [amount, mass] : points) excess += mass * (amount - law.least);
  law.mean = law.least + excess;
  for (const auto [amount, mass] : points) law.variance += mass * square(amount - law.mean);
  if (law.variance == 0) return law;
  std::array<double, 4> moments{};
  const double deviation = std::sqrt(law.variance);
  for (const auto [amount, mass] : points) {
    const double z = (amount - law.mean) / deviation;
    double term = mass * z * z;
    for (double& moment : moments) moment += term *= z;
  }
  const auto [m3, m4, m5, m6] = moments;
  const double g1 = m3;
  const double g2 = m4 - 3;
  const double g3 = m5 - 10 * m3;
  const double g4 = m6 - 15 * m4 - 10 * m3 * m3 + 30;
  const double g11 = g1 * g1;
  law.terms = {
      from_hermite({0, 1}), from_hermite({0, 0, g1 / 6}), from_hermite({0, -g11 / 36, 0, g2 / 24 - g11 / 18}),
      from_hermite({0, 0, -g1 * g2 / 24 + 19 * g1 * g11 / 324, 0, g3 / 120 - g1 * g2 / 24 + g1 * g11 / 27}),
      from_hermite({0, -g2 * g2 / 192 + g11 * g2 / 36 - 227 * g11 * g11 / 7776, 0,
                    -g2 * g2 / 64 - g1 * g3 / 60 + 37 * g11 * g2 / 288 - 832 * g11 * g11 / 7776, 0,
                    g4 / 720 - g2 * g2 / 128 - g1 * g3 / 90 + 14 * g11 * g2 / 288 - 252 * g11 * g11 / 7776})};
  return law;
}

/// The law on the steps 0, 1, ..., each point shared between its two neighbours so that it keeps its mean.
std::vector<double> on_lattice(std::span<const PointMass> points, double least, double span) {
  std::vector<double> masses;
  for (const auto [amount, mass] : points) {
    const double steps = (amount - least) / span;
    const auto below = static_cast<std::size_t>(steps);
    masses.resize(std::max(masses.size(), below + 2));
    masses[below] += mass * (1 - (steps - std::floor(steps)));
    masses[below + 1] += mass * (steps - std::floor(steps));
  }
  return masses;
}

/// The greatest gap between the distribution functions of the sum of `count` lattice claims and of their own
/// expansion, rounded to the lattice. Infinite if the sum would need too long a lattice.
double expansion_error(const std::vector<double>& masses, double count) {
  std::vector<PointMass> points;
  for (const double mass : masses) points.push_back({static_cast<double>(points.size()), mass});
  const SumExpansion law = expansion_of(points);
  const double deviation = std::sqrt(count * law.variance - 1.0 / 12);  // Sheppard's correction
  const double steps = 2 * lattice_reach * deviation + static_cast<double>(masses.size());
  if (!(steps <= longest_lattice)) return infinity;

  // The transform gives the sum modulo its length, and nearly all of the sum lies within one length.
  const Circle circle{transform_length(static_cast<std::size_t>(steps)), 0};
  std::vector<Complex> transform = circle.evaluate(masses);
  for (Complex& value : transform)
    value = count * std::log(std::norm(value)) < -200 ? 0 : std::pow(value, count);
  const std::vector<double> wrapped = circle.coefficients(transform, circle.length);
  const double first = std::max(std::floor(count * law.mean - lattice_reach * deviation), 0.0);
  std::vector<double> up_to(circle.length);
  std::ranges::rotate_copy(
      wrapped, wrapped.begin() + static_cast<std::ptrdiff_t>(static_cast<std::size_t>(first) % circle.length),
      up_to.begin());
  std::partial_sum(up_to.begin(), up_to.end(), up_to.begin());

  const auto sum_at = [&](double z) {
    double standard = 0;
    for (std::size_t k = SumExpansion::orders; k-- > 0;)
      standard = standard / std::sqrt(count) + polynomial_at(law.terms.at(k), z);
    return count * law.mean + deviation * standard - first;
  };
  double error = 0;
  for (int tenths = -50; tenths <= 50; ++tenths) {
    const double z = tenths / 10.0;
    const double step = std::round(sum_at(z) - 0.5);
    const auto beyond = [&](double other) { return sum_at(other) - (step + 0.5); };
    if (!(step >= 0 && step < static_cast<double>(up_to.size()) && beyond(z - 1) < 0 && beyond(z + 1) > 0))
      return infinity;
    const double drawn = normal_survival(-find_root(beyond, z - 1, z + 1));
    error = std::max(error, std::abs(drawn - up_to[static_cast<std::size_t>(step)]));
  }
  return error;
}

}  // namespace

std::optional<ExpandedSums> expand_sums(const PieceTable& claims, double greatest_count) {
  if (!claims.atoms_equally_likely()) return std::nullopt;
  const DiscreteLaw law = points_of(claims);
  SumExpansion expansion = expansion_of(law.points);
  const double greatest = std::ranges::max(law.points, {}, &PointMass::amount).amount;
  expansion.least_count = first_count;
  if (greatest == expansion.least) return ExpandedSums{expansion, 0};
  const double deviation = std::sqrt(expansion.variance);
  if (!(deviation > 0 && std::isfinite(greatest_count * expansion.variance))) return std::nullopt;
  if (law.is_exact) {
    std::vector<double> gaps;
    for (const PointMass& point : law.points) gaps.push_back(point.amount - expansion.least);
    expansion.unit = common_divisor(gaps, 1e-4 * deviation);
  }
  const double span = std::max(expansion.unit, deviation / steps_per_deviation);
  if ((greatest - expansion.least) / span > longest_lattice) return std::nullopt;
  const std::vector<double> masses = on_lattice(law.points, expansion.least, span);
  for (; expansion.least_count <= greatest_count; expansion.least_count *= 2) {
    heed_stop();
    // A lattice that is not the claims' own shifts the third cumulant of the sum, and can hide this much.
    const double hidden =
        span == expansion.unit ? 0 : 0.01 / (expansion.least_count * square(steps_per_deviation));
    const double error = expansion_error(masses, expansion.least_count) + hidden;
    if (error <= expansion_tolerance) return ExpandedSums{expansion, error};
  }
  return std::nullopt;
}

}  // namespace cramer
