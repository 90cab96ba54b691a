#include "model/frequencies/count_law.hpp"

#include <algorithm>
#include <numeric>

#include "monitor/monitor.hpp"
#include "numerics/overloaded.hpp"

namespace cramer {
namespace {

double log_poisson(double mean, double n) {
  if (mean == 0) return n == 0 ? 0 : -infinity;
  // Boost's density keeps its digits at large means, where the plain formula cancels.
  const double density = n > 100 ? gamma_density(n + 1, mean) : 0;
  return density > 1e-300 ? std::log(density) : n * std::log(mean) - mean - log_gamma(n + 1);
}

double log_binomial(const Binomial& law, double n) {
  if (n > law.trials) return -infinity;
  return log_poisson(law.trials * law.probability, n) +
         log_poisson(law.trials * (1 - law.probability), law.trials - n) -
         log_poisson(law.trials, law.trials);
}

CountWindow raw_window(const Frequency& frequency) {
  const double centre = std::min(std::floor(mean_count(frequency)), largest_count(frequency));
  const auto walk = [&](double start, double step) {
    std::vector<double> terms;
    for (double previous = infinity; start >= 0 && terms.size() <= max_count_window; start += step) {
      const double term = std::exp(log_count_term(frequency, start));
      // What is left is about a geometric series.
      if (term == 0 || (term < previous && term / (1 - term / previous) < 1e-21)) break;
      terms.push_back(previous = term);
    }
    return terms;
  };
  const std::vector<double> below = walk(centre - 1, -1);
  const std::vector<double> above = walk(centre, 1);
  if (below.size() + above.size() > max_count_window) return {};
  CountWindow window{centre - static_cast<double>(below.size()), {below.rbegin(), below.rend()}};
  window.probabilities.insert(window.probabilities.end(), above.begin(), above.end());
  return window;
}

double total(const CountWindow& window) {
  return std::accumulate(window.probabilities.begin(), window.probabilities.end(), 0.0);
}

/// By the ratios r(n) = P(n)/P(n - 1), which follow from the differential equation of the generating
/// function.
std::vector<double> log_mixed(const MixedPoisson& law, std::size_t size) {
  std::vector<double> logs(size);
  const auto fill = [&](double log_zero, double first_ratio, auto next_ratio) {
    double ratio = first_ratio;
    for (std::size_t n = 0; n < size; ++n) {
      if (n >= 2) ratio = next_ratio(static_cast<double>(n), ratio);
      logs[n] = n == 0 ? log_zero : logs[n - 1] + std::log(ratio);
    }
  };
  if (const auto* inverse = std::get_if<InverseGaussian>(&law.mixing)) {
    const double mean = inverse->mean;
    const double spread = 2 * inverse->dispersion * mean;
    fill(-2 * mean / (1 + std::sqrt(1 + spread)), mean / std::sqrt(1 + spread), [&](double n, double ratio) {
      return (spread * (1 - 1.5 / n) + square(mean) / (n * (n - 1) * ratio)) / (1 + spread);
    });
    return logs;
  }
  // Panjer's recursion: n P(n) = background P(n - 1) + shape Σ q^k P(n - k), with the sum carried along.
  const auto [shape, scale] = std::get<Gamma>(law.mixing);
  const double q = scale / (1 + scale);
  double carried = q;
  fill(-law.background - shape * std::log1p(scale), law.background + shape * q,
       [&, shape = shape](double n, double ratio) {
         carried = q * (1 + carried / ratio);
         return (law.background + shape * carried) / n;
       });
  return logs;
}

/// From 0 up to where the terms fall below `least`. Empty if that takes more than `most` of them.
std::vector<double> probabilities_down_to(const Frequency& frequency, double least, std::size_t most) {
  const auto* modified = std::get_if<ZeroModified>(&frequency);
  const double mean = mean_count(modified != nullptr ? base_of(*modified) : frequency);
  for (std::size_t size = 16; size <= most; size *= 2) {
    if (static_cast<double>(size) < 2 * mean) continue;
    std::vector<double> values = count_probabilities(frequency, size);
    if (values.back() < least) return values;
  }
  return {};
}

/// For a law that has no formula for a single term.
CountWindow window_from_zero(const Frequency& frequency) {
  CountWindow window{0, probabilities_down_to(frequency, 1e-25, max_count_window)};
  while (!window.probabilities.empty() && window.probabilities.back() < 1e-25)
    window.probabilities.pop_back();
  return window;
}

}  // namespace

double log_count_term(const Frequency& frequency, double n) {
  if (const auto* binomial = std::get_if<Binomial>(&frequency)) return log_binomial(*binomial, n);
  if (const auto* poisson = std::get_if<Poisson>(&frequency)) return log_poisson(poisson->mean, n);
  if (const auto* logarithmic = std::get_if<Logarithmic>(&frequency)) return logarithmic->log_chance(n);
  const auto [lambda, theta] = std::get<GeneralizedPoisson>(frequency);
  const double mean = lambda + n * theta;
  return mean > 0 ? std::log(lambda / mean) + log_poisson(mean, n) : -infinity;
}

std::vector<double> log_count_probabilities(const Frequency& frequency, std::size_t size) {
  if (size > 10'000) heed_stop();
  if (const auto* mixed = std::get_if<MixedPoisson>(&frequency)) return log_mixed(*mixed, size);
  if (const auto* modified = std::get_if<ZeroModified>(&frequency)) {
    std::vector<double> logs = log_count_probabilities(base_of(*modified), size);
    for (double& term : logs) term += std::log(modified->factor);
    if (size > 0) logs.front() = std::log(modified->zero_probability);
    return logs;
  }
  const double log_total = is_truncated(frequency) ? std::log(total(raw_window(frequency))) : 0;
  std::vector<double> logs(size);
  for (std::size_t n = 0; n < size; ++n)
    logs[n] = log_count_term(frequency, static_cast<double>(n)) - log_total;
  return logs;
}

std::vector<double> count_probabilities(const Frequency& frequency, std::size_t size) {
  std::vector<double> values = log_count_probabilities(frequency, size);
  for (double& value : values) value = std::exp(value);
  return values;
}

std::vector<double> all_count_probabilities(const Frequency& frequency) {
  return probabilities_down_to(frequency, 1e-30, std::size_t{1} << 20);
}

CountWindow count_window(const Frequency& frequency) {
  const bool by_terms =
      !std::holds_alternative<MixedPoisson>(frequency) && !std::holds_alternative<ZeroModified>(frequency);
  CountWindow window = by_terms ? raw_window(frequency) : window_from_zero(frequency);
  const double sum = total(window);
  for (double& probability : window.probabilities) probability /= sum;
  return window;
}

CountMoments count_moments(const Frequency& frequency) {
  if (is_truncated(frequency)) {
    const CountWindow window = count_window(frequency);
    CountMoments moments{0, 0};
    for (std::size_t i = 0; i < window.probabilities.size(); ++i)
      moments.mean += static_cast<double>(i) * window.probabilities[i];
    for (std::size_t i = 0; i < window.probabilities.size(); ++i)
      moments.variance += square(static_cast<double>(i) - moments.mean) * window.probabilities[i];
    return {window.first + moments.mean, moments.variance};
  }
  const double mean = mean_count(frequency);
  const auto mixing_variance =
      Overloaded{[](const Gamma& law) { return law.shape * square(law.scale); },
                 [](const InverseGaussian& law) { return law.dispersion * square(law.mean); }};
  return {mean,
          std::visit(Overloaded{[&](const MixedPoisson& law) {
                                  return mean + std::visit(mixing_variance, law.mixing);
                                },
                                [&](const GeneralizedPoisson& law) { return mean / square(1 - law.theta); },
                                [&](const Binomial& law) { return mean * (1 - law.probability); },
                                [](const Logarithmic& law) { return law.variance(); },
                                [](const ZeroModified& law) {
                                  const CountMoments base = count_moments(base_of(law));
                                  return law.variance(base.mean, base.variance);
                                },
                                [&](const auto&) { return mean; }},
                     frequency)};
}

double largest_count(const Frequency& frequency) {
  if (mean_count(frequency) == 0) return 0;
  if (const auto* binomial = std::get_if<Binomial>(&frequency)) return binomial->trials;
  if (const auto* modified = std::get_if<ZeroModified>(&frequency)) return largest_count(base_of(*modified));
  if (!is_truncated(frequency)) return infinity;
  const auto [lambda, theta] = std::get<GeneralizedPoisson>(frequency);
  return std::ceil(-lambda / theta) - 1;
}

std::optional<ZeroModified> with_zero_probability(const decltype(ZeroModified::base)& base, double chance) {
  ZeroModified law{base, chance, 0};
  const double some = -std::expm1(log_count_probabilities(base_of(law), 1).front());
  if (some < 1e-9) return std::nullopt;
  law.factor = (1 - chance) / some;
  return law;
}

std::optional<Frequency> thinned(const Frequency& frequency, double keep) {
  if (keep == 1) return frequency;
  if (keep * mean_count(frequency) < 1e-200) return Poisson{0};
  const auto scaled = Overloaded{
      [&](Gamma law) -> decltype(MixedPoisson::mixing) { return Gamma{law.shape, keep * law.scale}; },
      [&](InverseGaussian law) -> decltype(MixedPoisson::mixing) {
        return InverseGaussian{keep * law.mean, law.dispersion};
      }};
  using Thinned = std::optional<Frequency>;
  return std::visit(
      Overloaded{[&](const Poisson& law) -> Thinned { return Poisson{keep * law.mean}; },
                 [&](const MixedPoisson& law) -> Thinned {
                   return MixedPoisson{std::visit(scaled, law.mixing), keep * law.background};
                 },
                 [&](const Binomial& law) -> Thinned { return Binomial{law.trials, keep * law.probability}; },
                 [](const auto&) -> Thinned { return std::nullopt; }},
      frequency);
}

}  // namespace cramer
