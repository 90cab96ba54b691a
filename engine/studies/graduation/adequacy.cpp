#include "studies/graduation/adequacy.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace cramer {
namespace {

/// The level at which a test's verdict is worth a warning.
constexpr double level = 0.005;

/// Where few deaths are expected, most deviations are negative and the tests of signs do not hold. So
/// neighbouring ages are pooled until they expect 5.
Vector deviations_by_age(const Mortality& data, const Vector& ages, const Graduation& graduation) {
  std::vector<std::size_t> order = first_positions(graduation.rows.size());
  std::ranges::sort(order, {}, [&](std::size_t k) { return std::pair(ages[graduation.rows[k]], k); });
  Vector deviations;
  double actual = 0;
  double expected = 0;
  for (const std::size_t k : order) {
    const std::size_t i = graduation.rows[k];
    actual += data.deaths[i] / data.variance_ratios[i];
    expected += graduation.fit.means[k] * data.exposures[i] / data.variance_ratios[i];
    if (expected < 5) continue;
    deviations.push_back(std::abs(actual - expected) > 1e-7 * actual ? actual - expected : 0);
    actual = expected = 0;
  }
  return deviations;
}

/// Tries the next four degrees, and picks by BIC, with the deviance in units of the richest fit's dispersion.
std::string better_degree(Mortality data, AgeCurve curve, const GlmFit& present) {
  std::vector<GlmFit> fits{present};
  const std::size_t first = curve.degree;
  for (++curve.degree; curve.degree <= std::min<std::size_t>(first + 4, 10) && fits.back().df > 2;
       ++curve.degree) {
    data.design = curve.design();
    GlmFit fit = graduate(data, Graduator::poisson).fit;
    if (!fit.converged) break;
    fits.push_back(std::move(fit));
  }
  const double dispersion = std::max(fits.back().dispersion(), 1.0);
  const double penalty = std::log(static_cast<double>(present.means.size()));
  const auto best = std::ranges::min_element(
      fits, {}, [&](const GlmFit& fit) { return fit.deviance / dispersion - penalty * fit.df; });
  if (best == fits.begin()) return "A higher degree does not help much.";
  return fmt::format("Try graduation.degree = {}, which gives a chi-square of {:.4g} on {} df.",
                     first + static_cast<std::size_t>(best - fits.begin()), best->pearson, best->df);
}

}  // namespace

Design AgeCurve::design() const {
  Design design(ages.size());
  Vector column(ages.size(), 1);
  for (std::size_t k = 1; k <= degree; ++k) {
    for (std::size_t i = 0; i < ages.size(); ++i) column[i] *= (ages[i] - center) / scale;
    design.add(k == 1 ? "age" : fmt::format("age^{}", k), column);
  }
  return design;
}

void report_adequacy(const Mortality& data, const AgeCurve& curve, const Graduation& poisson,
                     bool allows_scatter, Findings& findings) {
  const GlmFit& fit = poisson.fit;
  if (!fit.converged || fit.df < 1) return;
  const Vector deviations = deviations_by_age(data, curve.ages, poisson);
  const TestResult signs = signs_test(deviations);
  const TestResult runs = runs_test(deviations);
  add_test(findings, "signs", signs, {{"model", "poisson"}});
  add_test(findings, "runs", runs, {{"model", "poisson"}});
  // Where few deaths are expected, one of them makes Pearson's statistic large, but not the deviance.
  const TestResult scatter = TestResult::chi_square(fit.pearson, fit.df);
  const bool too_wide = !allows_scatter && scatter.p_value < level &&
                        TestResult::chi_square(fit.deviance, fit.df).p_value < 10 * level;
  if (!too_wide && !(runs.p_value < level)) return;
  std::string text = "The deaths reject this graduation.";
  if (too_wide)
    text += fmt::format(" Chi-square is {:.4g} on {} df (p = {:.1g}).", scatter.statistic, scatter.df,
                        scatter.p_value);
  if (runs.p_value < level)
    text += fmt::format(
        " The deviations form only {} runs of one sign (p = {:.1g}), so the curve has the wrong shape.",
        runs.statistic, runs.p_value);
  text +=
      fmt::format(" {} A narrower range, graduation.ages, may fit better.", better_degree(data, curve, fit));
  if (too_wide)
    text += fmt::format(
        " The standard errors are {:.2g} times too small for this scatter: graduation.dispersion = "
        "\"estimated\" allows for it.",
        std::sqrt(poisson.dispersion()));
  findings.warn("poisson", text);
}

}  // namespace cramer
