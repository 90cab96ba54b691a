#include "inference/severity/gpd_region.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

constexpr std::size_t rings = 25;
constexpr std::size_t ring_size = 16;

/// The factor on the best scale at which the signed root of twice the fall in log-likelihood is `root`. With
/// x its logarithm, the fall is exact (x + exp(-x) - 1). That is convex, so Newton's steps converge.
double scale_factor(double exact, double root) {
  double x = root / std::sqrt(exact);
  for (int round = 0; round < 6 && std::abs(root) > 1e-6; ++round)
    x += (x + std::expm1(-x) - square(root) / (2 * exact)) / std::expm1(-x);
  return std::exp(x);
}

/// The same for a binomial share p, whose log odds move by x: the fall is trials (ln(1 + p (e^x - 1)) - p x).
double moved_share(TailShare found, double root) {
  const double p = found.share;
  if (p >= 1 || std::abs(root) <= 1e-6) return p;
  const auto moved = [p](double x) { return p / (p + (1 - p) * std::exp(-x)); };
  double x = std::clamp(root / std::sqrt(found.trials * p * (1 - p)), -2.0, 2.0);
  for (int round = 0; round < 8; ++round) {
    const double excess = std::log1p(p * std::expm1(x)) - p * x - square(root) / (2 * found.trials);
    x = std::clamp(x - excess / (moved(x) - p), -40.0, 40.0);
  }
  return moved(x);
}

/// The greatest of evenly spaced values of a smooth function, raised to the top of the parabola through its
/// neighbours.
double peak(std::span<const double> values, bool periodic) {
  const auto at = static_cast<std::size_t>(std::ranges::max_element(values) - values.begin());
  const std::size_t size = values.size();
  if (!periodic && (at == 0 || at + 1 == size)) return values[at];
  const double before = values[(at + size - 1) % size];
  const double after = values[(at + 1) % size];
  const double bend = 2 * values[at] - before - after;
  // A flat top is a limit of the figure, such as a price of 0.
  const bool curved = before < values[at] && after < values[at] && std::isfinite(bend);
  return curved ? values[at] + square(after - before) / (8 * bend) : values[at];
}

double greatest(std::span<const double> values) {
  std::vector<double> peaks;
  peaks.reserve(rings);
  for (std::size_t ring = 0; ring < rings; ++ring)
    peaks.push_back(peak(values.subspan(ring * ring_size, ring_size), true));
  return peak(peaks, false);
}

}  // namespace

GpdRegion::GpdRegion(const LossSample& excesses, const Gpd& fitted, TailShare share) {
  // In a small sample the signed root of the likelihood ratio is not quite standard normal. It is wider, for
  // which Student's point stands in. And it leans towards light tails, as the estimate of the shape does, by
  // about this much: the constant is set by simulation, for shapes from -0.2 to 0.7.
  const auto exact = static_cast<double>(excesses.exact.size());
  const double critical = student_point(exact - 2);
  const double lean = 1.2 / (std::max(1 + fitted.shape, 0.6) * std::sqrt(exact));
  // On the scale ln(1 + τ reach), the τ at which the law would end at the largest loss is infinitely far.
  const double reach = excesses.largest() - excesses.floor;
  const auto tau_at = [reach](double place) { return std::expm1(place) / reach; };
  const double centre = std::log1p(fitted.shape / fitted.scale * reach);
  const double top = GpdSums(excesses, tau_at(centre)).log_likelihood(fitted.scale);
  const auto left_of = [&](double place, const GpdSums& sums) {
    const double fall = std::max(top - sums.log_likelihood(sums.best_scale()), 0.0);
    return (square(critical) - square(std::copysign(std::sqrt(2 * fall), place - centre) - lean)) / 2;
  };
  const auto end = [&](double sign, double furthest) {
    // Below a shape of -1 the likelihood has no bound.
    const auto beyond = [&](double distance) {
      const double tau = tau_at(centre + sign * distance);
      const GpdSums sums(excesses, tau);
      return std::max(-left_of(centre + sign * distance, sums), -1 - tau * sums.best_scale());
    };
    const double distance = find_root_above(beyond, 0, 0.25, furthest);
    return centre + sign * (std::isnan(distance) ? furthest : distance);
  };
  const double low = end(-1, std::max(centre + 30, 0.0));
  const double high = end(1, 200);

  const Unrecorded unrecorded(excesses);
  surface_.reserve(rings * ring_size);
  for (std::size_t ring = 0; ring < rings; ++ring) {
    const double latitude = std::numbers::pi * static_cast<double>(ring) / (rings - 1);
    const double place = std::lerp(low, high, (1 - std::cos(latitude)) / 2);
    const double tau = tau_at(place);
    const GpdSums sums(excesses, tau);
    const double radius = std::sqrt(2 * std::max(left_of(place, sums), 0.0));
    for (std::size_t k = 0; k < ring_size; ++k) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(k) / ring_size;
      const double scale = sums.best_scale() * scale_factor(sums.exact, radius * std::cos(angle));
      const Gpd law{tau * scale, scale, fitted.location};
      surface_.push_back(
          {law, moved_share(share, radius * std::sin(angle)) * unrecorded_factor(unrecorded, law)});
    }
  }
}

Interval GpdRegion::range(const std::function<double(const Gpd&, double)>& figure) const {
  std::vector<double> values(surface_.size());
  std::ranges::transform(surface_, values.begin(),
                         [&](const Tail& tail) { return figure(tail.law, tail.share); });
  const double least = std::ranges::min(values);
  const double high = greatest(values);
  for (double& value : values) value = -value;
  const double low = -greatest(values);
  // A parabola must not take a positive figure below 0.
  return {least >= 0 ? std::max(low, least / 2) : low, high};
}

}  // namespace cramer
