#include "model/severities/mbbefd_law.hpp"

#include <algorithm>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The fits search ln b and ln g within these.
constexpr double largest_log = 600;

bool total_losses_only(const Mbbefd& law) { return law.g_less_one == 0 || std::isinf(law.log_b); }

/// ln(expm1(t)/t).
double log_growth(double t) {
  if (t == 0) return 0;
  return t > 0 ? t + log_growth(-t) : std::log(std::expm1(t) / t);
}

/// ln(1 + a)/a.
double log_ratio(double a) { return a == 0 ? 1 : std::log1p(a) / a; }

}  // namespace

Mbbefd Mbbefd::swiss_re(double c) { return {3.1 - 0.15 * (1 + c) * c, std::expm1((0.78 + 0.12 * c) * c)}; }

double Mbbefd::mean() const {
  if (total_losses_only(*this)) return 1;
  const double log_gb = log_b + std::log1p(g_less_one);
  if (!unlimited) return std::exp(log_growth(log_b) - log_growth(log_gb));
  // Equation (3.11a), with 1 + a = (g - 1) b/(1 - b).
  const double one_plus_a = g_less_one / std::expm1(-log_b);
  const double a = -std::expm1(log_gb) / std::expm1(log_b);
  return (a < -0.5 ? std::log(one_plus_a) / a : log_ratio(a)) / -log_b;
}

// G(x) = ln(1 + (gb - 1) v)/ln(gb), with v = (1 - b^x)/(1 - b).
double Mbbefd::exposure_curve(double x) const {
  if (!unlimited && x >= 1) return 1;
  if (total_losses_only(*this)) return x;
  const double log_gb = log_b + std::log1p(g_less_one);
  const double v = exponential_ramp(log_b, x);
  const double a = std::expm1(log_gb) * v;
  // Near a = -1 the sum 1 + a is better formed from its two positive parts.
  const double logarithm =
      a < -0.5 ? std::log(std::exp(log_b * x) + g_less_one * std::exp(log_b) * v) / a : log_ratio(a);
  return logarithm * v * std::exp(log_growth(log_b)) / mean();
}

Severity Mbbefd::severity(double max_loss) const {
  if (total_losses_only(*this)) return constant_severity(max_loss);
  const Severity body = make_severity(MbbefdBody{log_b, g_less_one, max_loss, unlimited});
  return unlimited ? body : mixture({{g_less_one, body}, {1, constant_severity(max_loss)}});
}

std::optional<Mbbefd> Mbbefd::from_total_loss(double mean, double p) {
  if (mean == 1) return Mbbefd{-infinity, 1 / p - 1};
  const auto gap = [&](double log_b) { return Mbbefd{log_b, (1 - p) / p}.mean() - mean; };
  if (p >= mean || gap(-largest_log) < 0 || gap(largest_log) > 0) return std::nullopt;
  return Mbbefd{find_root(gap, -largest_log, largest_log), (1 - p) / p};
}

// At a given mean the second moment rises with p.
std::optional<Mbbefd> Mbbefd::from_deviation(double mean, double sd) {
  if (mean == 1 && sd == 0) return Mbbefd{0, 0};
  const double second = square(mean) + square(sd);
  if (sd <= 0 || second >= mean) return std::nullopt;
  const auto gap = [&](double log_p) {
    const std::optional<Mbbefd> law = from_total_loss(mean, std::exp(log_p));
    if (!law) return std::exp(log_p) > mean / 2 ? 1.0 : -1.0;
    return limited_moment(law->severity(1), 2, 1) / second - 1;
  };
  const double log_p = find_root(gap, -largest_log, std::log(second));
  return std::abs(gap(log_p)) < 1e-9 ? from_total_loss(mean, std::exp(log_p)) : std::nullopt;
}

}  // namespace cramer
