#include "analytic/ruin/lattice.hpp"

#include <algorithm>
#include <numeric>

#include "monitor/monitor.hpp"

namespace cramer {

LatticeLoss::LatticeLoss(const ClaimProcess& process, double retention, double span, std::size_t top) {
  for (const EventSource& source : process.sources) {
    sources_.push_back({source.background, {}});
    for (const Severity& claim : source.claims) {
      std::vector<double>& tail = sources_.back().tails.emplace_back();
      for (std::size_t j = 0; j <= top; ++j) {
        heed_stop();
        const double low = static_cast<double>(j) * span;
        const double mass =
            layer_mean(claim, low, std::min(static_cast<double>(j + 1) * span, retention)) / span;
        if (j > 0 && (mass < 1e-280 || retention - low < 1e-9 * span)) break;
        tail.push_back(mass);
      }
    }
  }
}

LatticeLoss LatticeLoss::up_to(std::size_t top) const {
  LatticeLoss cut;
  for (const Source& source : sources_) {
    cut.sources_.push_back({source.intensity, {}});
    for (const std::vector<double>& tail : source.tails) {
      const auto kept = std::span(tail).first(std::min(tail.size(), top + 1));
      cut.sources_.back().tails.emplace_back(kept.begin(), kept.end());
    }
  }
  return cut;
}

// For one claim, E z^X - 1 = (z - 1) Σ P(X > j) z^j, which loses nothing near z = 1.

double LatticeLoss::exponent(double log_z) const {
  heed_stop();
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

std::vector<Complex> LatticeLoss::exponent(const Circle& circle) const {
  const std::vector<Complex> steps = circle.all_less_one();
  std::vector<Complex> sum(steps.size());
  for (const Source& source : sources_) {
    std::vector<Complex> event(steps.size());
    for (const std::vector<double>& tail : source.tails) {
      const std::vector<Complex> series = circle.evaluate(tail);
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

}  // namespace cramer
