#include "inference/credibility/bonus_malus.hpp"

#include <algorithm>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

struct Node {
  double at;
  double weight;
};

/// For integrals of functions that are shaped like the standard normal density, up to a common factor.
const std::vector<Node>& hermite_nodes() {
  static const std::vector<Node> nodes = [] {
    constexpr unsigned order = 32;
    const auto polynomial = [](double x) { return std::hermite(order, x); };
    std::vector<Node> found;
    for (int step = -80; step < 80; ++step) {
      if (polynomial(step / 10.0) * polynomial((step + 1) / 10.0) > 0) continue;
      const double root = find_root(polynomial, step / 10.0, (step + 1) / 10.0);
      found.push_back(
          {root * std::sqrt(2.0), std::exp(square(root)) / square(std::hermite(order - 1, root))});
    }
    return found;
  }();
  return nodes;
}

}  // namespace

TestResult cost_score(const PanelSums& sums, double squares, double products) {
  return TestResult::upper_normal(products / (squares / sums.claims * std::sqrt(2 * sums.pairs)));
}

Coefficients GammaHeterogeneity::coefficients(const History& history) const {
  const double frequency =
      (1 + frequency_variance * history.claims) / (1 + frequency_variance * history.premium);
  const double cost = (1 + history.cost_ratios / eta()) / (1 + history.claims / eta());
  return {frequency, cost, frequency * cost};
}

Coefficients GammaHeterogeneity::limiting_cv() const {
  const double cost = heterogeneity_shape <= 2 ? infinity : 1 / (heterogeneity_shape - 2);
  return {std::sqrt(frequency_variance), std::sqrt(cost),
          std::sqrt((1 + frequency_variance) * (1 + cost) - 1)};
}

std::vector<Parameter> fit_gamma_costs(std::span<const History> histories, double log_ratios) {
  constexpr double none = 9;  // ln(δ - 1), beyond which the factor varies by about 1%.
  const auto shapes = [](const Point& at) { return Point{std::exp(at[0]), 1 + std::exp(at[1])}; };
  const Objective log_likelihood = [&](const Point& at) {
    const double d = std::exp(at[0]);
    const double delta = 1 + std::exp(at[1]);
    const double eta = (delta - 1) / d;
    const double each = d * std::log(eta) + log_gamma(d);
    const double prior = log_gamma(delta);
    double sum = (d - 1) * log_ratios;
    for (const History& history : histories) {
      const double shape = delta + history.claims * d;
      if (history.claims > 0)
        sum +=
            log_gamma(shape) - prior - history.claims * each - shape * std::log1p(history.cost_ratios / eta);
    }
    return sum;
  };
  const Point best = maximise(log_likelihood, {0.5, 1}, {-6, -6}, {12, none + 1});
  std::vector<Parameter> found{{"cost_shape", shapes(best)[0]},
                               {"heterogeneity_shape", best[1] < none ? shapes(best)[1] : infinity}};
  if (best[1] < none) set_errors(found, information_errors(log_likelihood, {{best[0]}, {best[1]}}, shapes));
  return found;
}

NormalHeterogeneity NormalHeterogeneity::independent(const PanelSums& sums) {
  const double cost = sums.pairs > 0 ? sums.log_products / sums.pairs : 0;
  return {std::log1p(std::max(sums.frequency_variance(), 0.0)), 0, cost,
          sums.log_squares / sums.claims - std::max(cost, 0.0)};
}

NormalHeterogeneity NormalHeterogeneity::correlated(const PanelSums& sums) {
  const double variance = std::max(sums.frequency_variance(), 0.0);
  const double pairs = sums.squared_premiums * (1 + variance);
  const double covariance = sums.cross / pairs;
  const double cost = sums.log_products / pairs - square(covariance);
  return {std::log1p(variance), covariance, cost, sums.log_squares / sums.claims - std::max(cost, 0.0)};
}

NormalHeterogeneity NormalHeterogeneity::repaired() const {
  const double total = within + std::max(cost, 0.0);
  if (cost > 0.99 * total)
    return NormalHeterogeneity{frequency, covariance, 0.98 * total, 0.02 * total}.repaired();
  const double greatest = std::sqrt(frequency * std::max(cost, 0.0));
  return {frequency, std::clamp(covariance, -greatest, greatest), std::max(cost, 0.0), within};
}

Coefficients NormalHeterogeneity::prior_means() const {
  return {std::exp(frequency / 2), std::exp(cost / 2), std::exp((frequency + cost) / 2 + covariance)};
}

Coefficients NormalHeterogeneity::limiting_cv() const {
  const Coefficients means = prior_means();
  return {std::sqrt(square(means[0]) - 1), std::sqrt(square(means[1]) - 1), std::sqrt(square(means[2]) - 1)};
}

Coefficients NormalHeterogeneity::coefficients(const History& history) const {
  const Coefficients prior = prior_means();
  const double exposure = history.premium / prior[of_frequency];
  const double spread = history.claims * own_cost() + within;
  // Given the frequency variable u, the mean of the cost factor is base exp(lean u).
  const double lean = slope() * within / spread;
  const double base = std::exp(own_cost() * (history.log_residuals + within / 2) / spread);
  if (frequency == 0) return {1, base / prior[of_cost], base / prior[of_cost]};

  // The posterior of u is proportional to exp(linear u - precision u²/2 - exposure e^u).
  const double linear = history.claims + slope() * history.log_residuals / spread;
  const double precision = 1 / frequency + history.claims * square(slope()) / spread;
  // The slope is concave, so Newton's steps from above do not overshoot.
  double mode = std::min(std::max(linear, 0.0) / precision, std::log1p(std::max(linear, 0.0) / exposure));
  for (double step = 1; std::abs(step) > 1e-4; mode += step) {
    const double expected = exposure * std::exp(mode);
    step = (linear - precision * mode - expected) / (precision + expected);
  }
  const double expected = exposure * std::exp(mode);
  const double width = 1 / std::sqrt(precision + expected);
  double mass = 0;
  Coefficients sums{};
  for (const Node& node : hermite_nodes()) {
    const double gap = width * node.at;
    const double factor = std::exp(gap);
    const double weight =
        node.weight * std::exp(gap * (linear - precision * (mode + gap / 2)) - expected * (factor - 1));
    const double costly = lean == 0 ? weight : weight * std::exp(lean * gap);
    mass += weight;
    sums = {sums[of_frequency] + weight * factor, sums[of_cost] + costly,
            sums[of_pure_premium] + costly * factor};
  }
  const double cost_at_mode = base * std::exp(lean * mode);
  return {std::exp(mode) * sums[of_frequency] / mass / prior[of_frequency],
          cost_at_mode * sums[of_cost] / mass / prior[of_cost],
          std::exp(mode) * cost_at_mode * sums[of_pure_premium] / mass / prior[of_pure_premium]};
}

}  // namespace cramer
