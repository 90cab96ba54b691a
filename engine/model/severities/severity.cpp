#include "model/severities/severity.hpp"

#include <algorithm>
#include <utility>

#include "model/severities/survival_rule.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

Severity make_severity(const Continuous& family) { return {{{1, family}}, {}}; }
Severity constant_severity(double value) { return empirical_severity({value}); }
Severity empirical_severity(std::vector<double> losses) { return {{}, {{1, Atoms(std::move(losses))}}}; }

Severity weighted_severity(std::vector<WeightedValue> points) {
  return {{}, {{1, Atoms::weighted(std::move(points))}}};
}

Severity mixture(const std::vector<Part<Severity>>& components) {
  double total = 0;
  for (const auto& component : components) total += component.weight;
  Severity mixed;
  for (const auto& [weight, claim] : components) {
    if (weight == 0) continue;
    for (const auto& part : claim.continuous)
      mixed.continuous.push_back({weight / total * part.weight, part.law});
    for (const auto& part : claim.discrete)
      mixed.discrete.push_back({weight / total * part.weight, part.law});
  }
  return mixed;
}

Extent extent(const Severity& claim) {
  Extent all{.low = infinity, .high = 0, .moment_limit = infinity, .mgf_limit = infinity};
  for (const auto& part : claim.continuous) {
    const Extent one = extent_of(part.law);
    all = {std::min(all.low, one.low), std::max(all.high, one.high),
           std::min(all.moment_limit, one.moment_limit), std::min(all.mgf_limit, one.mgf_limit)};
  }
  for (const auto& part : claim.discrete) {
    all.low = std::min(all.low, part.law.values().front());
    all.high = std::max(all.high, part.law.values().back());
  }
  return all;
}

double survival(const Severity& claim, double x) {
  double sum = 0;
  for (const auto& [weight, law] : claim.continuous) sum += weight * survival_of(law, x);
  for (const auto& [weight, law] : claim.discrete) sum += weight * law.survival(x);
  return std::min(sum, 1.0);
}

double probability(const Severity& claim, double x) {
  double sum = 0;
  for (const auto& [weight, law] : claim.discrete) sum += weight * law.probability(x);
  return sum;
}

double upper_quantile(const Severity& claim, double p) {
  return invert_survival([&](double x) { return survival(claim, x); }, p, 0, largest_amount);
}

double layer_mean(const Severity& claim, double low, double high) {
  double sum = 0;
  for (const auto& [weight, law] : claim.continuous) sum += weight * layer_mean_of(law, low, high);
  for (const auto& [weight, law] : claim.discrete) sum += weight * law.layer_mean(low, high);
  return sum;
}

double layer_second_moment(const Severity& claim, double low, double high) {
  double sum = 0;
  for (const auto& [weight, law] : claim.continuous) {
    const double end = effective_end(law, high);
    // Quadrature stops short of an unbounded tail, which a heavy one would notice.
    if (std::isinf(high) && extent_of(law).moment_limit < 2.5) {
      const double whole = moment_of(law, 2);
      sum += weight * (std::isinf(whole) ? whole
                                         : whole - moment_by_quadrature(law, 2, low) -
                                               2 * low * layer_mean_of(law, low, high));
    } else if (low < end) {
      for (const SurvivalNode& node : survival_rule(law, low, end))
        sum += weight * 2 * (node.x - low) * node.weight;
    }
  }
  for (const auto& [weight, law] : claim.discrete) {
    for (std::size_t i = law.count_up_to(low); i < law.values().size(); ++i)
      sum += weight * law.chance(i) * square(std::min(law.values()[i], high) - low);
  }
  return sum;
}

double limited_moment(const Severity& claim, int order, double cap) {
  double sum = 0;
  for (const auto& [weight, law] : claim.continuous) {
    sum +=
        weight * (cap >= extent_of(law).high ? moment_of(law, order) : moment_by_quadrature(law, order, cap));
  }
  for (const auto& [weight, law] : claim.discrete) {
    double powers = 0;
    for (std::size_t i = 0; i < law.values().size(); ++i) {
      double power = law.equally_likely() ? 1 : law.chance(i);
      for (int k = 0; k < order; ++k) power *= std::min(law.values()[i], cap);
      powers += power;
    }
    sum += weight * powers / (law.equally_likely() ? law.size() : 1);
  }
  return sum;
}

}  // namespace cramer
