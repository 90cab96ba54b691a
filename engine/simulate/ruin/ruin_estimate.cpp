#include "simulate/ruin/ruin_estimate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cramer {
namespace {

/// Σwx/Σw with the delta method's standard error, from Σwx, Σw²x and Σw²x².
Estimate weighted_mean(double weights, double squares, std::span<const double> sums) {
  if (weights <= 0) return {};
  const Estimate mean = ratio_of_sums(sums[0], weights, sums[2], sums[1], squares);
  const double effective = square(weights) / squares;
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
  result.few_weights = result.effective_ruins < 50;
  return result;
}

RuinEstimate RuinSums::estimate(std::span<const double> sums, RuinMethod method, std::uint64_t paths,
                                double scale, double offset) {
  const auto n = static_cast<double>(paths);
  RuinEstimate result;
  result.method = method;
  result.paths = paths;
  result.time = weighted_mean(sums[0], sums[1], sums.subspan(3));
  result.deficit = weighted_mean(sums[0], sums[1], sums.subspan(6));
  if (method == RuinMethod::crude || (sums[1] == 0 && offset == 0)) {
    // A proposal only ever makes ruin likelier, so with no ruins the crude interval still holds.
    result.probability = proportion(sums[0], n);
    result.effective_ruins = sums[0];
    return result;
  }
  const Estimate mean = sample_mean(sums[0], sums[1], n);
  const RuinEstimate weighted =
      weighted_estimate(method, paths, offset + scale * mean.value, scale * mean.std_error);
  result.probability = weighted.probability;
  result.effective_ruins = weighted.effective_ruins;
  result.few_weights = weighted.few_weights || (sums[2] > 0 && square(sums[1]) / sums[2] < 10);
  return result;
}

}  // namespace cramer
