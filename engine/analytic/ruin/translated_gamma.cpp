#include "analytic/ruin/translated_gamma.hpp"

#include <algorithm>
#include <array>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The integral over [0, end] of a function whose mass may lie at any scale: panels double from `start`.
double integrate_outwards(const RealFunction& f, double start, double end) {
  double sum = 0;
  for (double low = 0, high = start; low < end; low = high, high *= 2)
    sum += integrate(f, low, std::min(high, end), 1e-7);
  return sum;
}

}  // namespace

TranslatedGamma::TranslatedGamma(const ClaimProcess& process, Cover cover) {
  if (!process.is_poisson() || process.retained_extent(cover.retention).moment_limit <= 3) return;
  std::array<double, 3> cumulants{};
  for (const EventSource& source : process.sources) {
    std::array<double, 3> event{};
    for (const Severity& claim : source.claims) {
      const auto raw = [&](int order) { return limited_moment(claim, order, cover.retention); };
      const std::array<double, 3> x{raw(1), raw(2), raw(3)};
      event = {event[0] + x[0], event[1] + 2 * event[0] * x[0] + x[1],
               event[2] + 3 * (event[1] * x[0] + event[0] * x[1]) + x[2]};
    }
    for (std::size_t k = 0; k < 3; ++k) cumulants[k] += source.background * event[k];
  }
  scale_ = cumulants[2] / (2 * cumulants[1]);
  shape_ = cumulants[1] / square(scale_);
  premium_ = 1 + (cover.net_premium - cumulants[0]) / (shape_ * scale_);
}

// Seal's formula for a gamma process with shape and scale 1.
double TranslatedGamma::ruin_probability(double initial_surplus, double horizon) const {
  if (!std::isfinite(premium_) || !std::isfinite(scale_)) return not_a_number;
  const double c = premium_;
  const double u = initial_surplus / scale_;
  const double t = horizon * shape_;
  const auto crossing = [&](double s) { return gamma_density(s, u + c * s); };
  if (std::isinf(t)) {
    if (c <= 1 || u == 0) return std::min(1 / std::max(c, 1.0), 1.0);
    const double end = 40 * u / (c - 1) + 100 * c / square(c - 1) + 100;
    return std::min((c - 1) * integrate_outwards(crossing, std::min(u, 1.0) / 8, end), 1.0);
  }
  if (u + c * t <= 0) return 1;
  const auto survives = [&](double s) { return gamma_lower(s, c * s) - gamma_lower(s + 1, c * s) / c; };
  if (c > 0 && u == 0) return 1 - survives(t);
  double ruin = gamma_upper(t, u + c * t);
  if (c > 0) {
    const auto recovers = [&](double s) { return c * crossing(s) * survives(t - s); };
    const double start = std::max(std::min({u, 1.0, t}) / 8, 1e-9 * t);
    ruin += integrate_outwards(recovers, start, t / 2) +
            integrate_outwards([&](double s) { return recovers(t - s); }, start, t / 2);
  }
  return std::min(ruin, 1.0);
}

}  // namespace cramer
