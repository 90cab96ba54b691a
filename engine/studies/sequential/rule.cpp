#include "studies/sequential/rule.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cramer {
namespace {

/// Section 3 of the paper. For gamma and Pareto losses it takes the limit of a large shape, which is 1/4.
void use_published(const Section& keys, const Severity& claim, SequentialRule& rule) {
  const bool only_zeros = std::ranges::all_of(
      claim.discrete, [](const Part<Atoms>& part) { return part.law.values().back() == 0; });
  const Continuous* law =
      claim.continuous.size() == 1 && only_zeros ? &claim.continuous.front().law : nullptr;
  const auto* gpd = std::get_if<Gpd>(law);
  if (std::get_if<Lognormal>(law) != nullptr) {
    rule.kind = SequentialRule::Variance::published_lognormal;
    rule.variance = not_a_number;
  } else if (std::get_if<Exponential>(law) != nullptr || std::get_if<Gamma>(law) != nullptr ||
             (gpd != nullptr && gpd->shape >= 0 && gpd->location == 0)) {
    rule.variance = 0.25;
  } else if (std::get_if<Weibull>(law) == nullptr) {
    keys.fail("variance",
              "the paper gives boundaries only for exponential, gamma, weibull, lomax and lognormal losses.",
              R"(Use variance = "model" or "estimated".)");
  }
}

}  // namespace

PowerTotals raw_moments(const Severity& claim) {
  const auto moment = [&](int order) { return limited_moment(claim, order, infinity); };
  return {moment(1), moment(2), moment(3), moment(4)};
}

Keys rule_keys_with(const Keys& more) {
  Keys keys{"precision", "probability", "indifference", "alpha", "beta", "variance", "max_periods"};
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

SequentialRule read_rule(const Section& keys, const Severity* claim, const Section& place,
                         RuleDefaults defaults) {
  SequentialRule rule;
  rule.design = {keys.number("precision", {1e-4, 10}, 0.1),
                 keys.number("probability", Range::probability(), 0.05),
                 keys.number("indifference", {1e-6, 10}, 0.02), keys.number("alpha", {1e-9, 0.49}, 0.05),
                 keys.number("beta", {1e-9, 0.49}, 0.05)};
  if (rule.design.null_eta() <= 0) {
    keys.fail("indifference", "the indifference leaves no room for the hypothesis of partial credibility.",
              fmt::format("Keep it below {:.4g}.", rule.design.full_eta() * rule.design.precision));
  }
  if (rule.design.probability > 0.5) {
    keys.caution("probability", "this is the chance of missing the mean by more than the precision.",
                 "For a standard of 90%, write 0.1.");
  }
  rule.max_periods = keys.count("max_periods", 1, 1e5, defaults.max_periods);
  const Keys names{"published", "model", "estimated"};
  rule.name = keys.has("variance") ? names[keys.choice("variance", names)] : defaults.variance;
  const double variance = claim != nullptr ? statistic_variance(raw_moments(*claim)) : not_a_number;
  if (claim != nullptr && mean(*claim) == 0)
    place.fail("severity", "all these losses are 0.",
               "Give losses that can be positive, and check any deductible.");
  if (claim != nullptr && !std::isfinite(variance)) {
    place.fail("severity",
               "these losses have no finite fourth moment, so the statistic is not asymptotically normal and "
               "no boundary holds.",
               "Use a lighter tail, such as lomax with a shape above 4.");
  }
  if (rule.name == "estimated") return rule;
  if (claim == nullptr)
    keys.fail("variance", fmt::format("variance = \"{}\" needs the law of the losses.", rule.name),
              "Give it as sequential.severity.");
  rule.kind = SequentialRule::Variance::fixed;
  rule.variance = variance;
  if (rule.name == "published") use_published(keys, *claim, rule);
  return rule;
}

}  // namespace cramer
