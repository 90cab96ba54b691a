#include "model/severities/survival_rule.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <span>
#include <utility>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

// Clenshaw-Curtis rules on [0, 1]. They include the ends, so no drop of a monotone function goes unseen.
template <std::size_t N>
struct ClenshawCurtis {
  std::array<double, N + 1> places{};
  std::array<double, N + 1> weights{};

  ClenshawCurtis() {
    for (std::size_t i = 0; i <= N; ++i) {
      const double angle = std::numbers::pi * static_cast<double>(i) / N;
      double sum = 1;
      for (std::size_t j = 2; j <= N; j += 2) {
        const auto frequency = static_cast<double>(j);
        sum -= (j == N ? 1 : 2) * std::cos(frequency * angle) / (square(frequency) - 1);
      }
      places[i] = square(std::sin(angle / 2));
      weights[i] = sum / N / (i == 0 || i == N ? 2 : 1);
    }
  }
};

/// Adds the panel's nodes if the rule of order N agrees with that of half the order.
template <std::size_t N>
bool try_panel(const Continuous& claim, double low, double high, double tolerance,
               std::vector<SurvivalNode>& nodes) {
  static const ClenshawCurtis<N> fine;
  static const ClenshawCurtis<N / 2> coarse;
  const double width = high - low;
  std::array<double, N + 1> values{};
  double sum = 0;
  double rough = 0;
  for (std::size_t i = 0; i <= N; ++i) {
    values[i] = survival_of(claim, low + width * fine.places[i]);
    sum += fine.weights[i] * values[i];
    if (i % 2 == 0) rough += coarse.weights[i / 2] * values[i];
  }
  // Allow for the rounding of x, which no refinement can remove.
  const double rounding = 1e-14 * high / width * (values.front() - values.back()) + extent_of(claim).noise;
  if (std::abs(sum - rough) > tolerance * sum + rounding + least_probability && width > 1e-14 * high)
    return false;
  for (std::size_t i = 0; i <= N; ++i)
    nodes.push_back({low + width * fine.places[i], width * fine.weights[i] * values[i]});
  return true;
}

void add_panels(const Continuous& claim, double low, double high, double max_width,
                std::vector<SurvivalNode>& nodes) {
  if (high <= low) return;
  const bool wide = high > 4 * low;
  if (!wide && high - low <= max_width) {
    if (high - low < 1e-3 * high && std::isinf(max_width) && try_panel<4>(claim, low, high, 1e-12, nodes))
      return;
    if (try_panel<16>(claim, low, high, 1e-9, nodes)) return;
  }
  const double middle = wide ? std::sqrt(low) * std::sqrt(high) : low + (high - low) / 2;
  add_panels(claim, low, middle, max_width, nodes);
  add_panels(claim, middle, high, max_width, nodes);
}

/// Two Gauss points between neighbouring knots, which are exact for a quadratic f.
std::vector<SurvivalNode> rule_between_knots(const Continuous& claim, std::span<const double> knots,
                                             double low, double high) {
  std::vector<SurvivalNode> nodes;
  for (auto knot = std::ranges::upper_bound(knots, low); knot != knots.end() && low < high; ++knot) {
    const double half = (std::min(*knot, high) - low) / 2;
    for (const double place : {1 - std::numbers::inv_sqrt3, 1 + std::numbers::inv_sqrt3})
      nodes.push_back({low + half * place, half * survival_of(claim, low + half * place)});
    low = *knot;
  }
  return nodes;
}

}  // namespace

double effective_end(const Continuous& claim, double cap) {
  const double end = std::min({cap, extent_of(claim).high, largest_amount});
  if (survival_of(claim, end) > least_probability) return end;
  return invert_survival([&](double x) { return survival_of(claim, x); }, least_probability, 0, end);
}

std::vector<SurvivalNode> survival_rule(const Continuous& claim, double low, double high, double max_width) {
  if (const auto* table = std::get_if<Tabulated>(&claim))
    return rule_between_knots(claim, table->knots(), low, high);
  std::vector<SurvivalNode> nodes;
  if (low == 0 && high > 0) {
    // Many families are not smooth at 0: one node covers a stretch too short to matter.
    const double median = invert_survival([&](double x) { return survival_of(claim, x); }, 0.5, 0, high);
    low = std::min(std::max(1e-15 * median, 1 / largest_amount), high);
    nodes.push_back({low / 2, low * survival_of(claim, low / 2)});
  }
  const double kink = std::clamp(extent_of(claim).low, low, high);
  add_panels(claim, low, kink, max_width, nodes);
  low = kink;
  if (const auto* pareto = std::get_if<PiecewisePareto>(&claim)) {
    for (const PiecewisePareto::Piece& piece : pareto->pieces) {
      const double end = std::clamp(piece.threshold, low, high);
      add_panels(claim, std::exchange(low, end), end, max_width, nodes);
    }
  }
  add_panels(claim, low, high, max_width, nodes);
  return nodes;
}

double moment_by_quadrature(const Continuous& claim, int order, double cap) {
  double sum = 0;
  for (const SurvivalNode& node : survival_rule(claim, 0, effective_end(claim, cap)))
    sum += order * std::pow(node.x, order - 1) * node.weight;
  return sum;
}

}  // namespace cramer
