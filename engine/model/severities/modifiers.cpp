#include "model/severities/modifiers.hpp"

#include <algorithm>
#include <cmath>

#include "model/severities/survival_rule.hpp"

namespace cramer {

struct BaseLaw {
  Continuous law;
};

namespace {

/// A part with less of its law's probability is lost in the rounding of the rest.
constexpr double least_share = 1e-12;

double ground_up(const Modified& claim, double x) { return (x + claim.deductible) / claim.factor; }

/// A family that holds the result keeps its own sampler and formulas.
Continuous simplest(const Modified& claim) {
  const Continuous& law = claim.base->law;
  const double least = claim.factor * claim.low - claim.deductible;
  if (const auto* gpd = std::get_if<Gpd>(&law))
    return Gpd{gpd->shape, claim.factor * (gpd->scale + gpd->shape * (claim.low - gpd->location)),
               std::max(least, 0.0)};
  if (const auto* exponential = std::get_if<Exponential>(&law)) {
    const double mean = claim.factor * exponential->mean;
    return least > 1e-15 * claim.deductible ? Continuous(Gpd{0, mean, least}) : Exponential{mean};
  }
  if (claim.deductible != 0 || claim.low > extent_of(law).low) return claim;
  return std::visit(
      [&](const auto& family) -> Continuous {
        if constexpr (requires { scaled(family, 1.0); }) return scaled(family, claim.factor);
        return claim.factor == 1 ? law : claim;
      },
      law);
}

void add_part(const Part<Continuous>& part, const Modifiers& modifiers, std::vector<Part<Severity>>& parts) {
  const auto [factor, threshold, deductible, policy_limit] = modifiers;
  const double low = std::max(std::max(threshold, deductible) / factor, extent_of(part.law).low);
  const double counted = survival_of(part.law, threshold / factor);
  const double paid = survival_of(part.law, low);
  const double in_full = survival_of(part.law, (deductible + policy_limit) / factor);
  parts.push_back({part.weight * (counted - paid), constant_severity(0)});
  parts.push_back({part.weight * std::min(in_full, paid), constant_severity(policy_limit)});
  if (paid < 1e-200 || paid - in_full <= least_share * paid) return;

  const Modified whole{std::make_shared<const BaseLaw>(BaseLaw{part.law}), factor, deductible, low, paid};
  const bool bounded = policy_limit < extent(whole).high;
  parts.push_back(
      {part.weight * (paid - in_full),
       make_severity(bounded ? BelowLimit{whole, policy_limit, in_full / paid} : simplest(whole))});
}

void add_part(const Part<Atoms>& part, const Modifiers& modifiers, std::vector<Part<Severity>>& parts) {
  std::vector<double> values;
  std::vector<WeightedValue> points;
  double kept = 0;
  for (std::size_t i = 0; i < part.law.values().size(); ++i) {
    // A product such as 1.1 × 100 must not pass 110 by its rounding.
    const double loss = modifiers.factor * part.law.values()[i];
    const double surely = modifiers.factor == 1 ? loss : loss * (1 - 0x1p-51);
    if (surely <= modifiers.threshold) continue;
    values.push_back(
        surely > modifiers.deductible ? std::min(loss - modifiers.deductible, modifiers.policy_limit) : 0);
    points.push_back({values.back(), part.law.chance(i)});
    kept += part.law.chance(i);
  }
  if (values.empty()) return;
  parts.push_back({part.weight * kept, part.law.equally_likely() ? empirical_severity(std::move(values))
                                                                 : weighted_severity(std::move(points))});
}

}  // namespace

double survival(const Modified& claim, double x) {
  return std::min(survival_of(claim.base->law, ground_up(claim, x)) / claim.mass, 1.0);
}

double stop_loss(const Modified& claim, double x) {
  return claim.factor * layer_mean_of(claim.base->law, ground_up(claim, x), infinity) / claim.mass;
}

double moment(const Modified& claim, int order) {
  const Extent range = extent(claim);
  if (order == 1) return range.low + stop_loss(claim, range.low);
  if (range.moment_limit > order + 0.5) return moment_by_quadrature(claim, order, infinity);
  // Quadrature stops short of so heavy a tail. Far out the deductible no longer matters, and the base law's
  // own moment tells what is left.
  const Continuous& law = claim.base->law;
  const double far = 1e12 * (claim.low + layer_mean_of(law, claim.low, infinity) / claim.mass);
  const double rest = std::max(moment_of(law, order) - moment_by_quadrature(law, order, far), 0.0);
  return moment_by_quadrature(claim, order, claim.factor * far) +
         std::pow(claim.factor, order) * rest / claim.mass;
}

Extent extent(const Modified& claim) {
  const Extent base = extent_of(claim.base->law);
  const double least = claim.factor * claim.low - claim.deductible;
  return {least > 1e-15 * claim.deductible ? least : 0, claim.factor * base.high - claim.deductible,
          base.moment_limit, base.mgf_limit / claim.factor};
}

std::optional<Part<Continuous>> stretch_of(const Continuous& law, double from, double to, double slope,
                                           double shift) {
  const double low = std::max(from, extent_of(law).low);
  const double reached = survival_of(law, low);
  const double passed = survival_of(law, to);
  if (reached < 1e-200 || reached - passed <= least_share * reached) return std::nullopt;
  const Modified whole{std::make_shared<const BaseLaw>(BaseLaw{law}), slope, -shift, low, reached};
  if (to >= extent_of(law).high) return Part<Continuous>{reached, simplest(whole)};
  return Part<Continuous>{reached - passed, BelowLimit{whole, slope * to + shift, passed / reached}};
}

Severity modify(const Severity& loss, const Modifiers& modifiers) {
  if (modifiers.only_scale() && modifiers.factor == 1) return loss;
  std::vector<Part<Severity>> parts;
  for (const auto& part : loss.continuous) add_part(part, modifiers, parts);
  for (const auto& part : loss.discrete) add_part(part, modifiers, parts);
  Severity claim = mixture(parts);
  if (modifiers.only_scale()) claim.fitted_excesses = loss.fitted_excesses;
  return claim;
}

}  // namespace cramer
