#include "inference/credibility/sequential_test.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

double upper_threshold(const SequentialDesign& design) { return std::log((1 - design.beta) / design.alpha); }
double lower_threshold(const SequentialDesign& design) { return std::log(design.beta / (1 - design.alpha)); }

/// ln ∫ V^(-1/2) exp(-s/(2V)) dσ², by the trapezoid rule in a variable that sends both ends to infinity.
double log_marginal(double s) {
  struct Node {
    double weight;
    double rate;
  };
  static const std::vector<Node> nodes = [] {
    std::vector<Node> all;
    for (int i = -18; i < 130; ++i) {
      const double t = 0.2 * i;
      const double inner = t - std::exp(-t);
      const double theta = std::log1p(std::exp(inner));
      const double variance = 1 - std::exp(theta) + std::exp(3 * theta) / 4;
      all.push_back({(1 + std::exp(-t)) / (1 + std::exp(-inner)) / std::sqrt(variance), 0.5 / variance});
    }
    return all;
  }();
  double sum = 0;
  for (const Node& node : nodes) sum += node.weight * std::exp(-s * node.rate);
  return std::log(sum);
}

}  // namespace

double statistic_variance(const PowerTotals& totals) {
  const double ratio = totals.first / totals.second;
  return 1 - ratio * totals.third / totals.second + square(ratio) * totals.fourth / (4 * totals.second);
}

double credibility_statistic(const PowerTotals& totals, double periods) {
  return totals.second > 0 ? totals.first / std::sqrt(periods * totals.second) : 0;
}

double SequentialDesign::full_eta() const { return -normal_quantile(probability / 2) / precision; }
double SequentialDesign::null_eta() const { return full_eta() - indifference / precision; }
double SequentialDesign::credibility_factor(double statistic) const {
  return std::min(statistic / full_eta(), 1.0);
}

Boundaries wald_boundaries(const SequentialDesign& design, double variance, double periods) {
  const double gap = design.indifference / design.precision;
  const double centre = design.full_eta() - gap / 2;
  return {centre + lower_threshold(design) * variance / (periods * gap),
          centre + upper_threshold(design) * variance / (periods * gap)};
}

// The log ratio is odd about the centre. It rises to a peak a little beyond a hypothesis, and falls back to
// 0.
Boundaries lognormal_boundaries(const SequentialDesign& design, double periods) {
  const double half = design.indifference / design.precision / 2;
  const double centre = design.full_eta() - half;
  const auto ratio = [&](double d) {
    return log_marginal(periods * square(d - half)) - log_marginal(periods * square(d + half));
  };
  const Minimum peak =
      find_minimum([&](double d) { return -ratio(d); }, half, half + 4 / std::sqrt(periods), 12);
  struct Band {
    double near;
    double far;
  };
  const auto reach = [&](double threshold) -> Band {
    if (-peak.value < threshold) return {infinity, infinity};
    const auto excess = [&](double d) { return threshold - ratio(d); };
    return {find_root(excess, 0, peak.at), find_root_above(excess, peak.at, half, 1e9 * half)};
  };
  const Band up = reach(upper_threshold(design));
  const Band down = design.alpha == design.beta ? up : reach(-lower_threshold(design));
  return {centre - down.near, centre + up.near, centre - down.far, centre + up.far};
}

}  // namespace cramer
