// From a panel to the parameters of the three models.
#include <fmt/format.h>

#include <algorithm>

#include "execution/parallel.hpp"
#include "inference/counts/count_tests.hpp"
#include "inference/regression/glm.hpp"
#include "studies/bonus_malus/system.hpp"

namespace cramer {
namespace {

/// The panel's fits leave their residuals here.
struct Rating {
  std::vector<History> histories;
  PanelSums sums;
  BonusMalusSystem system;
  Vector likelihood_premiums{};  ///< Of each policy, under the rating of the Poisson-gamma model.
};

/// A regression's rows, with the policies that they belong to.
struct Rated {
  const Design& design;
  Clusters policies;
};

/// The standard errors are clustered by policy, as its rows share a hidden factor. `residuals` are on the
/// scale of the scores. Those that the model itself gives stand beside them.
bool report_glm(std::string_view model, const GlmFit& fit, const Rated& rows, const Vector& residuals,
                double dispersion, Findings& findings) {
  const bool enough =
      rows.policies.occupied() >= std::max(20.0, 2.0 * static_cast<double>(rows.design.columns()));
  const Vector clustered =
      fit.converged && enough ? rows.policies.std_errors(rows.design, residuals, fit.covariance) : Vector();
  const std::vector<Parameter> plain = fit.parameters(rows.design, dispersion);
  for (std::size_t k = 0; k < plain.size(); ++k)
    add_estimate(findings, model,
                 {plain[k].name, plain[k].value, clustered.empty() ? plain[k].std_error : clustered[k]},
                 {{"part", "rating"}, {"model_std_error", plain[k].std_error}});
  if (!fit.converged) {
    findings.warn(model, "The likelihood has no maximum, as when a class has no claims. Merge such classes.");
  } else if (!enough) {
    findings.note("std_error", "The policies are too few to cluster by, so it is the model's own.", model);
  }
  return fit.converged;
}

void warn_of_dominant_policy(const PolicyPanel& panel, const MomentHeterogeneity& moments,
                             const Rating& rating, Findings& findings) {
  const ClaimPanel others = panel.without(moments.greatest);
  const GlmFit fit = std::ranges::max(others.claims) > 0 ? others.poisson_rating() : GlmFit();
  const History& history = rating.histories[moments.greatest];
  findings.warn(
      "frequency_variance",
      fmt::format("One policy carries the estimate by moments: {}, with {} claims where {:.4g} were "
                  "expected, gives {:.0f}% of its numerator.{} Check that policy, and prefer "
                  "gamma_likelihood, which one policy moves less.",
                  panel.names[moments.greatest], history.claims, history.premium, 100 * moments.its_share,
                  fit.converged
                      ? fmt::format(" Without it the estimate is {:.4g}, and that by likelihood {:.4g}.",
                                    MomentHeterogeneity(others, fit).variance,
                                    LikelihoodHeterogeneity(others, fit).variance)
                      : ""));
}

void estimate_heterogeneity(const PolicyPanel& panel, const Rated& rows, const GlmFit& fit, Rating& rating,
                            Findings& findings) {
  const MomentHeterogeneity moments(panel, fit);
  rating.system.frequency_variance_error = moments.std_error;
  const LikelihoodHeterogeneity likelihood(panel, fit);
  if (report_glm("gamma_likelihood", likelihood.rating, rows, likelihood.residuals, 1, findings)) {
    rating.system.by_likelihood = {"frequency_variance", likelihood.variance, likelihood.std_error};
    rating.likelihood_premiums = panel.by_policy(likelihood.rating.means);
  }
  // An estimate that cannot be told from 0 is at the mercy of any policy.
  const PanelSums& sums = rating.sums;
  const bool clear =
      overdispersion_score(sums.squared_residuals, sums.claims, sums.squared_premiums).statistic > 3;
  if (clear && moments.its_share > 1.0 / 3 && panel.policy_count > 1)
    warn_of_dominant_policy(panel, moments, rating, findings);
}

bool rate_frequency(const PolicyPanel& panel, Rating& rating, Findings& findings) {
  const GlmFit fit = panel.poisson_rating();
  const Rated rows{panel.design, panel.clusters()};
  if (!report_glm("poisson_rating", fit, rows, plus(panel.claims, fit.means, -1), 1, findings)) return false;
  Vector years(panel.names.size());
  for (std::size_t row = 0; row < panel.claims.size(); ++row) {
    History& history = rating.histories[panel.policies[row]];
    history.premium += fit.means[row];
    history.claims += panel.claims[row];
    years[panel.policies[row]] += panel.exposures[row];
  }
  PanelSums& sums = rating.sums;
  for (const History& history : rating.histories) {
    rating.system.frequencies.push_back(history.premium / years[rating.system.frequencies.size()]);
    sums.claims += history.claims;
    sums.squared_residuals += square(history.claims - history.premium);
    sums.squared_premiums += square(history.premium);
    sums.pairs += history.claims * (history.claims - 1);
  }
  add_test(findings, "overdispersion_score",
           overdispersion_score(sums.squared_residuals, sums.claims, sums.squared_premiums));
  if (sums.frequency_variance() < 0)
    findings.warn(
        "frequency_variance",
        fmt::format(
            "The estimate is negative, {:.4g}. It is taken as 0, so the number of claims changes no premium.",
            sums.frequency_variance()));
  rating.system.gamma.frequency_variance = std::max(sums.frequency_variance(), 0.0);
  rating.system.lognormal.frequency = rating.system.correlated.frequency =
      std::log1p(rating.system.gamma.frequency_variance);
  estimate_heterogeneity(panel, rows, fit, rating, findings);
  return true;
}

bool rate_costs(const PolicyPanel& panel, Rating& rating, Findings& findings) {
  const Design design = panel.design.select(panel.cost_rows);
  Vector logs = panel.costs;
  for (double& value : logs) value = std::log(value);
  const GlmFit gamma = fit_glm({design, panel.costs}, Family::gamma, Link::log());
  const GlmFit lognormal = fit_glm({design, logs}, Family::normal, Link::identity());
  const Rated rows{design, {select(panel.policies, panel.cost_rows), panel.policy_count}};
  Vector relative = panel.costs;
  for (std::size_t claim = 0; claim < relative.size(); ++claim)
    relative[claim] = relative[claim] / gamma.means[claim] - 1;
  if (!report_glm("gamma_rating", gamma, rows, relative, gamma.dispersion(), findings) ||
      !report_glm("lognormal_rating", lognormal, rows, plus(logs, lognormal.means, -1),
                  lognormal.dispersion(), findings))
    return false;
  if (lognormal.dispersion() < 1e-12) {
    findings.warn("costs", "They do not vary about the rating, so only the frequency is modelled.");
    return false;
  }
  double log_ratios = 0;
  for (std::size_t claim = 0; claim < logs.size(); ++claim) {
    History& history = rating.histories[panel.policies[panel.cost_rows[claim]]];
    history.log_residuals += logs[claim] - lognormal.means[claim];
    history.cost_ratios += panel.costs[claim] / gamma.means[claim];
    log_ratios += logs[claim] - std::log(gamma.means[claim]);
  }
  PanelSums& sums = rating.sums;
  sums.log_squares = lognormal.pearson;
  sums.log_products = -lognormal.pearson;
  double products = -gamma.pearson;
  for (const History& history : rating.histories) {
    sums.log_products += square(history.log_residuals);
    sums.cross += (history.claims - history.premium) * history.log_residuals;
    products += square(history.cost_ratios - history.claims);
  }
  add_test(findings, "lognormal_cost_score",
           sums.pairs > 0 ? cost_score(sums, sums.log_squares, sums.log_products) : TestResult());
  add_test(findings, "gamma_cost_score",
           sums.pairs > 0 ? cost_score(sums, gamma.pearson, products) : TestResult());

  const std::vector<Parameter> shapes = fit_gamma_costs(rating.histories, log_ratios);
  for (const Parameter& shape : shapes) add_estimate(findings, "gamma", shape, {{"part", "heterogeneity"}});
  rating.system.gamma.cost_shape = shapes[0].value;
  rating.system.gamma.heterogeneity_shape = shapes[1].value;
  const auto valid = [&](std::string_view model, const NormalHeterogeneity& raw) {
    if (raw.repaired() != raw) {
      findings.warn(model, fmt::format("The moment estimates (cost variance {:.4g}, covariance {:.4g}) are "
                                       "those of no distribution. The nearest valid ones are used.",
                                       raw.cost, raw.covariance));
    }
    return raw.repaired();
  };
  rating.system.lognormal = valid("lognormal", NormalHeterogeneity::independent(sums));
  rating.system.correlated = valid("correlated", NormalHeterogeneity::correlated(sums));
  return true;
}

void report_policies(const PolicyPanel& panel, const Rating& rating, Findings& findings) {
  const BonusMalusSystem& system = rating.system;
  const std::size_t count = panel.names.size();
  const auto column = [&](const std::function<double(const History&)>& value) {
    Vector values(count);
    std::ranges::transform(rating.histories, values.begin(), value);
    return values;
  };
  std::vector<Column>& columns = findings.table("policies").columns;
  columns = {
      {"policy", panel.names}, {"premium", column(&History::premium)}, {"claims", column(&History::claims)}};
  const auto add = [&](std::string_view model, const std::function<Coefficients(History)>& coefficients) {
    std::vector values(system.quantities(), Vector(count));
    for_each_index(count, [&](std::size_t i) {
      heed_stop();
      const Coefficients own = coefficients(rating.histories[i]);
      for (std::size_t k = 0; k < values.size(); ++k) values[k][i] = own.at(k);
    });
    for (std::size_t k = 0; k < values.size(); ++k)
      columns.push_back({fmt::format("{}_{}", model, coefficient_names.at(k)), std::move(values[k])});
  };
  add("gamma", [&](History history) { return system.gamma.coefficients(history); });
  add("lognormal", [&](History history) { return system.lognormal.coefficients(history); });
  // Frequent claimants weigh more in the rating of costs, which shifts its intercept by the covariance: (7).
  if (system.has_costs)
    add("correlated", [&](History history) {
      history.log_residuals += history.claims * system.correlated.covariance;
      return system.correlated.coefficients(history);
    });
  if (rating.likelihood_premiums.empty()) return;
  Vector coefficients(count);
  for (std::size_t i = 0; i < count; ++i)
    coefficients[i] = GammaHeterogeneity{system.by_likelihood.value}.coefficients(
        {rating.likelihood_premiums[i], rating.histories[i].claims})[of_frequency];
  columns.push_back({"gamma_likelihood_premium", rating.likelihood_premiums});
  columns.push_back({"gamma_likelihood_frequency", std::move(coefficients)});
}

}  // namespace

std::optional<BonusMalusSystem> rate_panel(const PolicyPanel& panel, Findings& findings) {
  Rating rating{std::vector<History>(panel.names.size()), {}, {}};
  findings.show("The a priori rating, on the scale of logarithms, with errors clustered by policy",
                "estimates", {"model", "quantity", "estimate", "std_error", "model_std_error"},
                {"part", "rating"});
  findings.show("Tests for heterogeneity", "tests", {"test", "statistic", "p_value", "hypothesis"});
  begin_stage("fitting the rating");
  if (!rate_frequency(panel, rating, findings)) return std::nullopt;
  rating.system.has_costs = !panel.costs.empty() && rate_costs(panel, rating, findings);
  report_policies(panel, rating, findings);
  findings.note("policies", "This table has each policy's coefficients.");
  return rating.system;
}

}  // namespace cramer
