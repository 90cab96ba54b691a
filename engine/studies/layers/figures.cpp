// A view's figures from the simulated years.
#include <algorithm>

#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// A figure that rests on moments up to `order` is infinite without them, and has no standard error without
/// twice as many.
Estimate respecting(Estimate estimate, const ViewLimits& limits, double order) {
  if (limits.moment_limit <= order) return {.value = infinity};
  return limits.moment_limit <= 2 * order ? Estimate{.value = estimate.value} : estimate;
}

}  // namespace

ViewFigures simulated_figures(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                              const ViewLimits& limits, Findings& findings) {
  ViewFigures figures{pricing.programme.view_name(view), {}, {}};
  const LossMoments& moments = sample.moments;
  const Estimate positive =
      limits.annual == 0 ? Estimate::exact(0) : proportion(sample.positive, moments.years);
  // With no loss seen, a year that has one loses at most the view's limit.
  const auto add = [&](std::string quantity, Estimate estimate, double order, double level = not_a_number) {
    if (order > 0 && sample.positive == 0 && limits.annual > 0) {
      const double reach = std::isfinite(limits.annual) ? limits.annual : limits.per_claim;
      estimate.ci_high =
          reach * std::min(std::pow(positive.ci_high, 1 / order) / (std::isnan(level) ? 1 : 1 - level), 1.0);
    }
    figures.losses.push_back({std::move(quantity), level, respecting(estimate, limits, order), {}});
  };
  add("mean", moments.mean(), 1);
  add("sd", moments.deviation(), 2);
  add("p_positive", positive, 0);
  add("p_exhaust",
      std::isinf(limits.exhaustion) ? Estimate::exact(0) : proportion(sample.exhausted, moments.years), 0);
  add("premium", moments.premium(), 1);
  if (pricing.paid_layer(view) != nullptr) add("reinstatement_premium", moments.reinstatement_premium(), 1);
  if (pricing.variance_loading) add("variance_premium", moments.premium(*pricing.variance_loading, 0), 2);
  if (pricing.deviation_loading) add("deviation_premium", moments.premium(0, *pricing.deviation_loading), 2);
  for (const double level : pricing.levels)
    add("value_at_risk", sample.annual.value_at_risk(level), 0, level);
  for (const double level : pricing.levels)
    add("tail_value_at_risk", sample.annual.tail_value_at_risk(level), 1, level);
  for (const double period : pricing.return_periods)
    figures.exceedance.push_back({"annual", period, sample.annual.value_at_risk(1 - 1 / period), {}});
  for (const double period : pricing.return_periods)
    figures.exceedance.push_back({"largest_claim", period, sample.largest.value_at_risk(1 - 1 / period), {}});

  if (limits.moment_limit <= 1) {
    findings.note("estimate", "The mean is infinite, and with it the deviation, the premiums and TVaR.",
                  figures.name);
  } else if (limits.moment_limit <= 2) {
    findings.note(
        "std_error",
        "The variance is infinite, so the mean and TVaR have no standard error, and tend to be too low.",
        figures.name);
  } else if (limits.moment_limit <= 4) {
    findings.note("std_error",
                  "The fourth moment is infinite, so the standard deviation has no standard error.",
                  figures.name);
  }
  if (limits.annual == 0) {
    findings.note("estimate",
                  "No claim can cause a loss here. An empirical severity ends at the largest observed loss; "
                  "a spliced one goes on.",
                  figures.name);
  } else if (sample.positive == 0) {
    findings.note("estimate", "No year had a loss: read ci_high, not the standard error.", figures.name);
  } else if (limits.moment_limit > 2 && moments.effective_years() < 10 && moments.years >= 30) {
    findings.warn("std_error",
                  "A few years carry the variance, so standard errors may be too small. Simulate more years.",
                  figures.name);
  }
  if (moments.years *
          (1 - std::max(std::ranges::max(pricing.levels), 1 - 1 / std::ranges::max(pricing.return_periods))) <
      10) {
    findings.note("std_error",
                  "Fewer than 10 years lie beyond the highest level or return period, so its interval is "
                  "rough, or open and without a standard error.");
  }
  return figures;
}

}  // namespace cramer
