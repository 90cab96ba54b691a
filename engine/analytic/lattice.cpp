#include "analytic/lattice.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cramer {

LatticeLoss::LatticeLoss(const ClaimProcess& process, double retention, double span, std::size_t top) {
  for (const EventSource& source : process.sources) {
    sources_.push_back({source.background, {}});
    for (const Severity& claim : source.claims) {
      std::vector<double>& tail = sources_.back().tails.emplace_back();
      for (std::size_t j = 0; j <= top; ++j) {
        const double low = static_cast<double>(j) * span;
        const double mass =
            layer_mean(claim, low, std::min(static_cast<double>(j + 1) * span, retention)) / span;
        if (j > 0 && (mass < 1e-280 || retention - low < 1e-9 * span)) break;
        tail.push_back(mass);
      }
    }
  }
}

// For one claim, E z^X - 1 = (z - 1) Σ P(X > j) z^j, which loses nothing near z = 1.

double LatticeLoss::exponent(double log_z) const {
  const double z = std::exp(log_z);
  double sum = 0;
  for (const Source& source : sources_) {
    double event = 0;
    for (const std::vector<double>& tail : source.tails) {
      const double series =
          std::accumulate(tail.rbegin(), tail.rend(), 0.0, [z](double s, double p) { return s * z + p; });
      event += (1 + event) * std::expm1(log_z) * series;
    }
    sum += source.intensity * event;
  }
  return sum;
}

std::vector<Complex> LatticeLoss::exponent(const Circle& circle, std::size_t top) const {
  std::vector<Complex> steps(circle.points());
  for (std::size_t k = 0; k < steps.size(); ++k) steps[k] = circle.less_one(k);
  std::vector<Complex> sum(steps.size());
  for (const Source& source : sources_) {
    std::vector<Complex> event(steps.size());
    for (const std::vector<double>& tail : source.tails) {
      const auto used = std::span(tail).first(std::min(tail.size(), top + 1));
      const std::vector<Complex> series = circle.evaluate({used.begin(), used.end()});
      for (std::size_t k = 0; k < steps.size(); ++k) event[k] += (1.0 + event[k]) * steps[k] * series[k];
    }
    for (std::size_t k = 0; k < steps.size(); ++k) sum[k] += source.intensity * event[k];
  }
  return sum;
}

double LatticeLoss::mean() const {
  long double sum = 0;
  for (const Source& source : sources_) {
    for (const auto& tail : source.tails)
      sum += source.intensity * std::accumulate(tail.rbegin(), tail.rend(), 0.0L);
  }
  return static_cast<double>(sum);
}

double LatticeLoss::variance() const {
  double sum = 0;
  for (const Source& source : sources_) {
    double earlier_means = 0;
    for (const std::vector<double>& tail : source.tails) {
      for (std::size_t j = 0; j < tail.size(); ++j) {
        sum += source.intensity * tail[j] * (2 * static_cast<double>(j) + 1 + 2 * earlier_means);
      }
      earlier_means += std::accumulate(tail.begin(), tail.end(), 0.0);
    }
  }
  return sum;
}

double LatticeLoss::reach() const {
  std::size_t longest = 1;
  for (const Source& source : sources_) {
    std::size_t length = 0;
    for (const auto& tail : source.tails) length += tail.size();
    longest = std::max(longest, length);
  }
  return 600 / static_cast<double>(longest);
}

double common_divisor(std::span<const double> amounts, double least) {
  double divisor = 0;
  for (double amount : amounts) {
    const double slack = 1e-11 * std::max(amount, divisor);
    const double whole = amount;
    double rest = divisor;
    while (rest > slack + least * 1e-3) amount = std::exchange(rest, std::abs(std::remainder(amount, rest)));
    if (whole > 0) divisor = whole / std::round(whole / amount);
    if (whole > 0 && divisor < least) return 0;
  }
  const auto fits = [&](double amount) {
    return std::abs(std::remainder(amount, divisor)) <= 1e-11 * amount;
  };
  return std::ranges::all_of(amounts, fits) ? divisor : 0;
}

double aligned_span(const ClaimProcess& process, double retention, double target, double range) {
  std::vector<double> atoms;
  const bool capped = retention <= range && retention <= process.retained_extent(infinity).high;
  for (const EventSource& source : process.sources) {
    for (const Severity& claim : source.claims) {
      for (const auto& part : claim.discrete) {
        const auto below =
            std::span(part.law.values()).first(part.law.count_up_to(std::min(retention, range)));
        std::ranges::unique_copy(below, std::back_inserter(atoms));
      }
    }
  }
  if (capped) atoms.push_back(retention);
  double unit = common_divisor(atoms, range * 1e-5);
  if (unit == 0) unit = capped ? retention : range;
  return aligned_span(unit, target);
}

double aligned_span(double unit, double target) {
  return unit >= target ? unit / std::ceil(unit / target)
                        : unit * std::exp2(std::floor(std::log2(target / unit)));
}

Numeric extrapolate(std::span<const double> values) {
  const std::span<const double> v = values.last(4);
  const auto limit = [&](std::size_t i) { return v[i] + (v[i] - v[i - 1]) / 3; };
  // Twice the last change covers convergence of only first order. The other terms guard against two
  // values agreeing by chance, as they can when a kink falls between lattice points.
  const double change = std::max(std::abs(limit(3) - limit(2)), std::abs(limit(2) - limit(1)) / 4);
  return {limit(3), 2 * change + 0.01 * std::abs(v[3] - v[2]) + 1e-7 * std::abs(v[3])};
}

Numeric refine(const std::function<LatticeValue(double, double)>& solve, double span, double budget,
               double harmless_variance) {
  Numeric best = Numeric::missing(Shortfall::too_slow);
  std::vector<double> values;
  double variance = infinity;
  for (int halvings = 0; halvings < 40; ++halvings, span /= 2) {
    const LatticeValue level = solve(span, budget);
    if (std::isnan(level.value)) break;
    budget -= level.work;
    values.push_back(level.value);
    const bool resolved =
        variance - level.variance <= 0.1 * level.variance || level.variance <= harmless_variance;
    variance = level.variance;
    if (values.size() < 4 || !resolved) continue;
    best = extrapolate(values);
    const bool done = best.error <= 2e-5 * best.value || best.error <= level.noise;
    best.error += 2 * level.noise;
    if (best.error >= 0.1 * best.value)
      best = Numeric::missing(done ? Shortfall::below_noise : Shortfall::too_slow);
    if (done) break;
  }
  return best;
}

}  // namespace cramer
