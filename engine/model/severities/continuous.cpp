#include "model/severities/continuous.hpp"

#include <algorithm>

#include "model/severities/survival_rule.hpp"

namespace cramer {
namespace {

double stop_loss_of(const Continuous& claim, const Extent& range, double x) {
  if (x >= range.high) return 0;
  if (x <= range.low) return moment_of(claim, 1) - x;
  return std::visit(
      [&](const auto& family) {
        if constexpr (requires { stop_loss(family, x); }) return std::max(0.0, stop_loss(family, x));
        return not_a_number;
      },
      claim);
}

bool has_stop_loss(const Continuous& claim) {
  return std::visit([](const auto& family) { return requires { stop_loss(family, 0.0); }; }, claim);
}

}  // namespace

Extent extent_of(const Continuous& claim) {
  return std::visit([](const auto& family) { return extent(family); }, claim);
}

double survival_of(const Continuous& claim, double x) {
  const Extent range = extent_of(claim);
  if (x <= range.low) return 1;
  if (x >= range.high) return 0;
  return std::max(0.0, std::visit([&](const auto& family) { return survival(family, x); }, claim));
}

double moment_of(const Continuous& claim, int order) {
  if (order >= extent_of(claim).moment_limit) return infinity;
  return std::visit(
      [&](const auto& family) {
        if constexpr (requires { moment(family, order); }) return moment(family, order);
        return moment_by_quadrature(claim, order, infinity);
      },
      claim);
}

double layer_mean_of(const Continuous& claim, double low, double high) {
  const Extent range = extent_of(claim);
  high = std::min(high, range.high);
  if (high <= low) return 0;
  if (low < 0) return std::min(high, 0.0) - low + layer_mean_of(claim, 0, high);
  if (std::isinf(high) && range.moment_limit <= 1) return infinity;
  if (!has_stop_loss(claim)) {
    high = effective_end(claim, high);
    if (high <= low) return 0;
  } else if (range.moment_limit > 1) {
    // The closed form, unless the subtraction would lose more than three digits.
    const double above_low = stop_loss_of(claim, range, low);
    const double difference = above_low - stop_loss_of(claim, range, high);
    if (difference >= 1e-3 * above_low) return difference;
  }
  if (std::isinf(high)) return infinity;
  double sum = 0;
  for (const SurvivalNode& node : survival_rule(claim, low, high)) sum += node.weight;
  return sum;
}

}  // namespace cramer
