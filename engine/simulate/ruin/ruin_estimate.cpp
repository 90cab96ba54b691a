#include "simulate/ruin/ruin_estimate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cramer {
namespace {

/// Below these, the normal interval of a weighted mean is not trusted: too few paths carry the
/// estimate, (Σw)²/Σw², or its variance, (Σw²)²/Σw⁴.
constexpr double least_effective_ruins = 50;
constexpr double least_paths_in_variance = 10;

/// Σwx/Σw with the delta method's standard error.
Estimate weighted_mean(const MeanSums& weight, const RuinSums::Weighted& quantity) {
  if (weight.values <= 0) return {};
  const Estimate mean = RatioSums{quantity.product, weight, quantity.by_weight_squared}.ratio();
  const double effective = square(weight.values) / weight.squares;
  if (effective < 1.5) return {.value = mean.value};
  return Estimate::normal(mean.value, mean.std_error * std::sqrt(effective / (effective - 1)));
}

}  // namespace

std::string_view name_of(RuinMethod method) {
  constexpr std::array<std::string_view, 4> names{"crude", "tilted", "conditional", "exact"};
  return names.at(static_cast<std::size_t>(method));
}

RuinEstimate weighted_estimate(RuinMethod method, std::uint64_t paths, double value, double std_error) {
  const auto n = static_cast<double>(paths);
  const Estimate raw = Estimate::normal(value, std_error);
  const auto clamp = [](double p) { return std::clamp(p, 0.0, 1.0); };
  RuinEstimate result;
  result.method = method;
  result.paths = paths;
  result.probability = {clamp(value), std_error, paths < 2 ? 0 : clamp(raw.ci_low),
                        paths < 2 ? 1 : clamp(raw.ci_high)};
  if (value > 0)
    result.effective_ruins = paths < 2 ? 1 : 1 / (1 / n + square(std_error / value) * (n - 1) / n);
  result.few_weights = result.effective_ruins < least_effective_ruins;
  return result;
}

RuinEstimate RuinSums::estimate(RuinMethod method, std::uint64_t paths, double scale, double offset) const {
  const auto n = static_cast<double>(paths);
  RuinEstimate result;
  result.method = method;
  result.paths = paths;
  result.time = weighted_mean(weight, time);
  result.deficit = weighted_mean(weight, deficit);
  if (method == RuinMethod::crude || (weight.squares == 0 && offset == 0)) {
    // A proposal only ever makes ruin likelier, so with no ruins the crude interval still holds.
    result.probability = proportion(weight.values, n);
    result.effective_ruins = weight.values;
    return result;
  }
  const Estimate mean = weight.mean(n);
  const RuinEstimate weighted =
      weighted_estimate(method, paths, offset + scale * mean.value, scale * mean.std_error);
  result.probability = weighted.probability;
  result.effective_ruins = weighted.effective_ruins;
  result.few_weights =
      weighted.few_weights ||
      (weight_to_the_fourth > 0 && square(weight.squares) / weight_to_the_fourth < least_paths_in_variance);
  return result;
}

}  // namespace cramer
