#include "analytic/ruin/exponential_ruin.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

#include "analytic/ruin/erlang_ruin.hpp"
#include "analytic/ruin/lundberg.hpp"
#include "numerics/laplace.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// In units of the mean claim, with n the expected number of claims and p the premium income,
///
///   ψ = 1/(2πi) ∮ exp((1 - z)(n/z - p - u)) (n - p z²)/((1 - z)(n - p z)) dz
///
/// round a circle inside both poles. This inverts the Laplace transform of the time of ruin. On the circle
/// through the saddle point nothing cancels, so the far tail keeps its digits; the pole at n/p, if that
/// circle encloses it, adds the probability of ultimate ruin.
double contour_integral(double n, double p, double u) {
  const double pole = p > 0 ? n / p : infinity;
  const double inner = std::min(pole, 1.0);
  const double saddle = std::sqrt(n / (p + u));
  const double sharpness = 2 * std::sqrt(n * (p + u));
  const double width = std::min(0.5, 1 / std::sqrt(sharpness));
  const bool near_pole = std::abs(std::log(saddle)) < width || std::abs(std::log(saddle / pole)) < width;
  const double radius = near_pole ? std::min(saddle, inner * std::exp(-width)) : saddle;

  const double log_radius = std::log(radius);
  const double level = (1 - radius) * (n / radius - p - u);
  const auto integrand = [&](double angle) {
    const std::complex<double> z = std::polar(radius, angle);
    const std::complex<double> gap(-std::expm1(log_radius) + 2 * radius * square(std::sin(angle / 2)),
                                   -z.imag());
    return (std::exp(gap * (n / z - p - u) - level) * (n - p * z * z) / (gap * (n - p * z)) * z).real();
  };
  const double end = std::min(std::numbers::pi, 16 / std::sqrt(sharpness));
  const double integral = std::exp(level) * integrate(integrand, 0, end, 1e-13) / std::numbers::pi;
  return radius < inner ? integral : integral + inner * std::exp((inner - 1) * u);
}

/// The time of ruin has the transform x exp(-(1 - x) u/μ), where x = E exp(-(q + c (1 - x)/μ) W). At q = 0, 1
/// - x is μ times the adjustment coefficient.
Numeric renewal_ruin(const ClaimProcess& process, const RuinCell& cell, double mean) {
  if (std::isinf(cell.horizon)) {
    const double adjustment = LundbergTheory(process, cell.cover).adjustment_coefficient();
    const double value = (1 - adjustment * mean) * std::exp(-adjustment * cell.initial_surplus);
    return value > 0 ? Numeric{value, 1e-7 * value} : Numeric::missing(WhyMissing::unsupported);
  }
  const std::optional<Gamma> wait = gamma_waits(process);
  if (!wait) return Numeric::missing(WhyMissing::unsupported);
  const double income = cell.cover.net_premium / mean * wait->scale;
  const auto transform = [&](Complex q) {
    // The map is a contraction of the unit disc. Newton's steps finish the work.
    Complex x = 0;
    for (int step = 0; step < 90; ++step) {
      const Complex rest = q * wait->scale + income * (1.0 - x);
      const Complex image = std::exp(-wait->shape * log1p(rest));
      x += (image - x) / (step < 50 ? 1.0 : 1.0 - image * wait->shape * income / (1.0 + rest));
    }
    return x * std::exp((x - 1.0) * cell.initial_surplus / mean);
  };
  return invert_increments(transform, cell.horizon);
}

}  // namespace

std::optional<double> exponential_mean(const ClaimProcess& process, Cover cover) {
  const Severity& claim = process.sources.front().claims.front();
  if (process.sources.size() > 1 || process.has_shock() || std::isfinite(cover.retention) ||
      !claim.discrete.empty())
    return std::nullopt;
  std::optional<double> mean;
  for (const auto& part : claim.continuous) {
    const auto* exponential = std::get_if<Exponential>(&part.law);
    if (exponential == nullptr || exponential->mean != mean.value_or(exponential->mean)) return std::nullopt;
    mean = exponential->mean;
  }
  return mean;
}

Numeric exponential_ruin(const ClaimProcess& process, const RuinCell& cell) {
  const EventSource& source = process.sources.front();
  const std::optional<double> mean = exponential_mean(process, cell.cover);
  if (!mean || cell.cover.net_premium < 0) return Numeric::missing(WhyMissing::unsupported);
  if (source.wait) return renewal_ruin(process, cell, *mean);
  if (!process.is_poisson()) return Numeric::missing(WhyMissing::unsupported);
  const double u = cell.initial_surplus / *mean;
  const double premium = cell.cover.net_premium / *mean;
  const double claims = source.background * cell.horizon;
  double value = 0;
  if (std::isinf(cell.horizon)) {
    const double ratio = std::min(source.background / premium, 1.0);
    value = ratio * std::exp((ratio - 1) * u);
  } else if (premium * cell.horizon + u < 1e-12) {
    value = -std::expm1(-claims);
  } else {
    value = std::clamp(contour_integral(claims, premium * cell.horizon, u), 0.0, 1.0);
  }
  return {value, 1e-10 * value};
}

}  // namespace cramer
