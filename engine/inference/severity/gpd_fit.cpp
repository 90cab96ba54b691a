#include "inference/severity/gpd_fit.hpp"

#include <algorithm>
#include <numeric>

#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// Given τ = shape/scale, the best scale is the mean of ln(1 + τ y)/τ (Grimshaw 1993).
struct Profile {
  double scale = 0;
  double slope = 0;  ///< Of the profile log-likelihood, for one excess.
};

Profile profile(std::span<const double> losses, double threshold, double tau) {
  if (losses.size() > 10'000) heed_stop();
  double scale = 0;
  double scale_slope = 0;
  for (const double loss : losses) {
    const double y = loss - threshold;
    const double t = tau * y;
    const bool tiny = std::abs(t) < 1e-4;
    const double ratio = tiny ? 1 - t * (0.5 - t * (1.0 / 3 - t / 4)) : std::log1p(t) / t;
    scale += y * ratio;
    scale_slope += y * y * (tiny ? -0.5 + t * (2.0 / 3 - 0.75 * t) : (1 / (1 + t) - ratio) / t);
  }
  const auto n = static_cast<double>(losses.size());
  return {scale / n, -scale_slope / scale - (scale + tau * scale_slope) / n};
}

GpdFit too_few(std::span<const double> losses) {
  return {.excesses = static_cast<double>(losses.size()),
          .remark = {FitStatus::no_fit, "fewer than 5 losses exceed the threshold"}};
}

}  // namespace

std::span<const double> losses_above(std::span<const double> sorted, double threshold) {
  return {std::ranges::upper_bound(sorted, threshold), sorted.end()};
}

GpdFit fit_gpd(std::span<const double> losses, double threshold) {
  if (losses.size() < least_excesses) return too_few(losses);
  const auto n = static_cast<double>(losses.size());
  const Profile exponential = profile(losses, threshold, 0);
  const auto slope = [&](double tau) { return -profile(losses, threshold, tau).slope; };
  double tau = not_a_number;
  if (exponential.slope >= 0) {
    tau = find_root_above(slope, 0, 0.5 / exponential.scale, 1e250);
  } else {
    // Towards the largest loss the likelihood turns and grows without bound, so stop at the first maximum.
    const double pole = -1 / (std::ranges::max(losses) - threshold);
    double high = 0;
    for (int k = 1; k < 80 && std::isnan(tau); ++k) {
      const double low = pole * (1 - std::exp2(-k / 2.0));
      const Profile at = profile(losses, threshold, low);
      if (at.slope >= 0) tau = find_root(slope, low, high);
      if (at.scale * low < -1) break;
      high = low;
    }
  }
  const double scale = std::isnan(tau) ? tau : profile(losses, threshold, tau).scale;
  const double shape = tau * scale;
  if (!(shape > -1 && shape < 100))
    return {.excesses = n,
            .remark = {FitStatus::no_fit, "the likelihood has no maximum with a shape above -1"}};
  if (shape <= -0.5)
    return {.law = {shape, scale, threshold},
            .excesses = n,
            .remark = {FitStatus::no_standard_errors, "they need a shape above -0.5"}};
  return {{shape, scale, threshold},
          n,
          {square(1 + shape) / n, -scale * (1 + shape) / n, 2 * square(scale) * (1 + shape) / n}};
}

GpdFit fit_gpd_by_moments(std::span<const double> losses, double threshold) {
  if (losses.size() < least_excesses) return too_few(losses);
  const auto n = static_cast<double>(losses.size());
  double mean = 0;
  double weighted = 0;
  for (std::size_t j = 0; j < losses.size(); ++j) {
    mean += (losses[j] - threshold) / n;
    weighted += (losses[j] - threshold) * (n - 1 - static_cast<double>(j)) / (n * (n - 1));
  }
  if (!(mean - 2 * weighted > 1e-9 * mean))
    return {.excesses = n, .remark = {FitStatus::no_fit, "the excesses are all equal"}};
  const double k = mean / (mean - 2 * weighted) - 2;  // Hosking and Wallis' k is minus the shape
  const double scale = 2 * mean * weighted / (mean - 2 * weighted);
  if (k <= -0.5)
    return {.law = {-k, scale, threshold},
            .excesses = n,
            .remark = {FitStatus::no_standard_errors,
                       "they need a shape below 0.5, and the method is biased above"}};
  const double divisor = n * (1 + 2 * k) * (3 + 2 * k);
  return {{-k, scale, threshold},
          n,
          {(1 + k) * square(2 + k) * (1 + k + 2 * k * k) / divisor,
           -scale * (2 + k) * (2 + k * (6 + k * (7 + 2 * k))) / divisor,
           square(scale) * (7 + k * (18 + k * (11 + 2 * k))) / divisor}};
}

Severity splice(std::span<const double> sorted, const GpdFit& tail) {
  std::vector<Part<Severity>> parts{{tail.excesses, make_severity(tail.law)}};
  const std::span<const double> body = sorted.first(sorted.size() - static_cast<std::size_t>(tail.excesses));
  if (!body.empty())
    parts.push_back({static_cast<double>(body.size()), empirical_severity({body.begin(), body.end()})});
  Severity spliced = mixture(parts);
  spliced.fitted_excesses = tail.excesses;
  return spliced;
}

}  // namespace cramer
