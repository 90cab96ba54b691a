#include "inference/severity/gpd_fit.hpp"

#include <algorithm>

#include "inference/likelihood.hpp"
#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// ln(1 + τ y)/τ, and its slope in τ.
struct Stretch {
  double value = 0;
  double slope = 0;

  void add(std::span<const double> losses, double threshold, double tau, double sign) {
    for (const double loss : losses) {
      const double y = loss - threshold;
      const double t = tau * y;
      const bool tiny = std::abs(t) < 1e-4;
      const double ratio = tiny ? 1 - t * (0.5 - t * (1.0 / 3 - t / 4)) : std::log1p(t) / t;
      value += sign * y * ratio;
      slope += sign * y * y * (tiny ? -0.5 + t * (2.0 / 3 - 0.75 * t) : (1 / (1 + t) - ratio) / t);
    }
  }
};

GpdFit too_few(const LossSample& excesses) {
  return {.excesses = excesses.size(),
          .remark = {FitStatus::no_fit,
                     excesses.censored.empty()
                         ? "fewer than 5 losses exceed the threshold"
                         : "fewer than 5 losses exceed the threshold and stay below their limit"}};
}

GpdFit::Covariance observed_covariance(const LossSample& excesses, const Gpd& law) {
  const Objective f = [&](const Point& x) {
    return GpdSums(excesses, x[0] / (x[1] * law.scale)).log_likelihood(x[1] * law.scale);
  };
  const std::vector<double> errors = information_errors(
      f, {{law.shape, -1}, {1, 0}}, [](const Point& x) { return Point{x[0], x[1], x[0] + x[1]}; });
  return {square(errors[0]), law.scale * (square(errors[2]) - square(errors[0]) - square(errors[1])) / 2,
          square(law.scale * errors[1])};
}

}  // namespace

GpdSums::GpdSums(const LossSample& excesses, double tau) : exact(static_cast<double>(excesses.exact.size())) {
  if (exact > 10'000) heed_stop();
  Stretch stretch;
  stretch.add(excesses.exact, excesses.floor, tau, 1);
  logs = tau * stretch.value;
  const double logs_slope = stretch.value + tau * stretch.slope;
  stretch.add(excesses.censored, excesses.floor, tau, 1);
  stretch.add(excesses.thresholds, excesses.floor, tau, -1);
  stretched = stretch.value;
  slope = -stretch.slope / stretched - logs_slope / exact;
}

double GpdSums::log_likelihood(double scale) const {
  return -exact * std::log(scale) - logs - stretched / scale;
}

GpdFit locate_gpd(const LossSample& excesses) {
  if (excesses.exact.size() < least_excesses) return too_few(excesses);
  const GpdSums exponential(excesses, 0);
  const auto slope = [&](double tau) { return -GpdSums(excesses, tau).slope; };
  double tau = not_a_number;
  if (exponential.slope >= 0) {
    tau = find_root_above(slope, 0, 0.5 / exponential.best_scale(), 1e250);
  } else {
    // Towards the largest loss the likelihood turns and grows without bound, so stop at the first maximum.
    const double pole = -1 / (excesses.largest() - excesses.floor);
    double high = 0;
    for (int k = 1; k < 80 && std::isnan(tau); ++k) {
      const double low = pole * (1 - std::exp2(-k / 2.0));
      const GpdSums at(excesses, low);
      if (at.slope >= 0) tau = find_root(slope, low, high);
      if (at.best_scale() * low < -1) break;
      high = low;
    }
  }
  const double scale = std::isnan(tau) ? tau : GpdSums(excesses, tau).best_scale();
  const double shape = tau * scale;
  if (!(shape > -1 && shape < 100))
    return {.excesses = excesses.size(),
            .remark = {FitStatus::no_fit, "the likelihood has no maximum with a shape above -1"}};
  return {{shape, scale, excesses.floor}, excesses.size()};
}

GpdFit fit_gpd(const LossSample& excesses) {
  GpdFit fit = locate_gpd(excesses);
  if (!fit.found()) return fit;
  const double rise = 1 + fit.law.shape;
  const double n = fit.excesses;
  if (fit.law.shape <= -0.5) {
    fit.remark = {FitStatus::no_standard_errors, "they need a shape above -0.5"};
  } else if (excesses.is_complete()) {
    fit.covariance = {square(rise) / n, -fit.law.scale * rise / n, 2 * square(fit.law.scale) * rise / n};
  } else {
    fit.covariance = observed_covariance(excesses, fit.law);
  }
  return fit;
}

GpdFit fit_gpd_by_moments(const LossSample& excesses) {
  if (!excesses.is_complete())
    return {.excesses = excesses.size(),
            .remark = {FitStatus::no_fit, "the method takes no censored losses, and only one threshold"}};
  const std::vector<double>& losses = excesses.exact;
  const double threshold = excesses.floor;
  if (losses.size() < least_excesses) return too_few(excesses);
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

Severity splice(const LossSample& sample, const GpdFit& tail) {
  const double threshold = tail.law.location;
  const double share = share_above(sample, threshold).share;
  std::vector<Part<Severity>> parts{
      {share * unrecorded_factor(Unrecorded(sample.above(threshold)), tail.law), make_severity(tail.law)}};
  if (const auto end = std::ranges::upper_bound(sample.exact, threshold); end != sample.exact.begin())
    parts.push_back({1 - share, sample.censored.empty()
                                    ? empirical_severity({sample.exact.begin(), end})
                                    : weighted_severity(recorded_up_to(sample, threshold))});
  Severity spliced = mixture(parts);
  // Censored excesses fix the shape as well as fewer complete ones would.
  const double worth = square(1 + tail.law.shape) / tail.covariance.shape;
  spliced.fitted_excesses = sample.is_complete() || std::isnan(worth) ? tail.excesses : worth;
  return spliced;
}

}  // namespace cramer
