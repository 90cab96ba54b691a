#include "model/severities/capped_mgf.hpp"

#include <algorithm>

namespace cramer {
namespace {

/// exp(645) leaves room below overflow, and times `least_probability` it is still negligible.
constexpr double largest_exponent = 645;

}  // namespace

CappedMgf::CappedMgf(const Severity& claim, double cap) {
  for (const auto& [weight, law] : claim.continuous) add(weight, law, cap);
  for (const auto& [weight, law] : claim.discrete) {
    const std::vector<double>& values = law.values();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double x = std::min(values[i], cap);
      if (i == 0 || x != points_.back().x) points_.push_back({x, 0});
      points_.back().probability += weight * law.chance(i);
    }
    reach_ = std::min(reach_, largest_exponent / points_.back().x);
  }
}

void CappedMgf::add(double weight, const Continuous& law, double cap) {
  const Extent range = extent_of(law);
  const double end = effective_end(law, cap);
  const auto try_formula = [&](const auto& family) {
    if constexpr (requires { closed_mgf(family, 0.0); }) {
      formulas_.emplace_back([family, weight](double r) {
        const Mgf value = closed_mgf(family, r);
        return Mgf{weight * value.excess, weight * value.slope};
      });
      return true;
    }
    return false;
  };
  if (end < cap && std::visit(try_formula, law)) {
    reach_ = std::min(reach_, range.mgf_limit * (1 - 1e-12));
    return;
  }
  // A heavy tail that underflows before the cap still decides the function there.
  reach_ = std::min(reach_, largest_exponent / (range.mgf_limit == 0 ? cap : end));
  for (const SurvivalNode& node : survival_rule(law, 0, end, end / 64))
    nodes_.push_back({node.x, weight * node.weight});
}

Mgf CappedMgf::operator()(double r) const {
  Mgf sum;
  for (const auto& formula : formulas_) {
    const Mgf value = formula(r);
    sum = {sum.excess + value.excess, sum.slope + value.slope};
  }
  // By parts, M(r) - 1 = r ∫ exp(rx) P(X > x) dx.
  for (const auto& [x, weight] : nodes_) {
    const double term = weight * std::exp(r * x);
    if (term > 0) sum = {sum.excess + r * term, sum.slope + (1 + r * x) * term};
  }
  for (const auto& [x, probability] : points_) {
    const double growth = std::expm1(r * x);
    sum = {sum.excess + probability * growth, sum.slope + probability * x * (1 + growth)};
  }
  return sum;
}

}  // namespace cramer
