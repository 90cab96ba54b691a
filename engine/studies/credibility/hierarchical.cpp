// The models of Nelder and Verrall.
#include "inference/credibility/hierarchical.hpp"

#include <algorithm>

#include "studies/credibility/panel.hpp"

namespace cramer {
namespace {

/// A risk's mean from the conjugate prior with the paper's a2: normal, gamma, beta or inverse gamma.
double draw_risk(Family family, double mean, double a2, Random& random) {
  if (family == Family::normal) return mean + random.normal() / std::sqrt(a2);
  if (family == Family::poisson) return random.gamma(a2 * mean) / a2;
  if (family == Family::gamma) return a2 * mean / random.gamma(a2 + 1);
  const double part = random.gamma(a2 * mean);
  return part / (part + random.gamma(a2 * (1 - mean)));
}

/// `precision` is the weight over the dispersion.
double draw_value(Family family, double mean, double precision, Random& random) {
  if (family == Family::normal) return mean + random.normal() / std::sqrt(precision);
  if (family == Family::poisson) return random.poisson(mean * precision) / precision;
  if (family == Family::gamma) return mean * random.gamma(precision) / precision;
  const double trials = std::max(std::round(precision), 1.0);
  return random.binomial(trials, mean) / trials;
}

class HierarchicalFit {
 public:
  HierarchicalFit(const RiskPanel& panel, const HierarchicalSpec& spec)
      : panel_(panel),
        spec_(spec),
        model_(spec.family, spec.regressors.observed, panel.weights, panel.risks),
        fit_(model_.fit(panel.values)) {}

  ModelPremiums report(const Simulation& simulation, Scheduler& scheduler, Findings& findings) const {
    ModelPremiums rated{spec_.name};
    const HierarchicalModel::Effects& effects = fit_.effects;
    if (std::isnan(effects.deviance) || !(fit_.dispersion > 0)) {
      add_estimate(findings, spec_.name, {"dispersion"});
      findings.warn(spec_.name,
                    "There is no fit: the likelihood has no maximum, as when a class has no claims or "
                    "no value varies.");
      return rated;
    }
    const Row all{{"risk", "all"}};
    const Matrix covariance = inverse(effects.fixed_information);
    const auto error = [&](std::size_t k) { return std::sqrt(fit_.dispersion * covariance(k, k)); };
    const double collective = model_.mean(effects.fixed.front());
    add_estimate(findings, spec_.name,
                 {"mean", collective, error(0) * variance_function(spec_.family, collective)}, all);
    add_estimate(findings, spec_.name, {"dispersion", fit_.dispersion}, all);
    add_estimate(findings, spec_.name, {"prior_weight", fit_.homogeneous ? infinity : fit_.prior_weight},
                 all);
    if (spec_.family == Family::normal)
      add_estimate(findings, spec_.name,
                   {"between", fit_.homogeneous ? 0 : fit_.dispersion / fit_.prior_weight}, all);
    for (std::size_t k = 1; k < effects.fixed.size(); ++k)
      add_estimate(findings, spec_.name, {"fixed_effect", effects.fixed[k], error(k)},
                   all + Row{{"term", spec_.regressors.observed.names()[k]}});
    if (fit_.homogeneous)
      findings.warn(
          "between",
          "The likelihood is greatest with no variance between risks, so all get the collective premium.",
          spec_.name);

    const std::vector<Premiums> own = premiums(panel_.values);
    for (std::size_t index = 0; index < own.size(); ++index) {
      const double variance =
          model_.error_variance(effects, covariance, risk_of(index), spec_.regressors.ahead[index]);
      const double volume = model_.volumes()[risk_of(index)];
      rated.rows.push_back(
          {own[index], variance_function(spec_.family, own[index][2]) * std::sqrt(fit_.dispersion * variance),
           effects.fixed.size() == 1 ? volume / (volume + fit_.prior_weight) : not_a_number});
    }
    add_premiums(findings, panel_, rated);
    const double work = 1e3 * static_cast<double>(panel_.values.size() * effects.fixed.size());
    simulate_errors(spec_.name, {"individual", "collective", "credibility"}, simulation.effort, work,
                    scheduler, findings, [&](Random& random) { return replicate(random); });
    return rated;
  }

 private:
  [[nodiscard]] std::size_t risk_of(std::size_t index) const { return index / panel_.periods_ahead.size(); }

  [[nodiscard]] std::vector<Premiums> premiums(const Vector& values) const {
    const HierarchicalModel::Effects alone = model_.solve(values, model_.least_weight());
    const HierarchicalModel::Effects mixed = model_.solve(values, fit_.prior_weight);
    std::vector<Premiums> found;
    for (const Vector& row : spec_.regressors.ahead) {
      const std::size_t risk = risk_of(found.size());
      const auto premium = [&](const HierarchicalModel::Effects& effects, double own) {
        return std::isnan(effects.deviance)
                   ? not_a_number
                   : model_.mean(effects.fixed.front() + own + model_.shift(effects.fixed, row));
      };
      found.push_back(
          {premium(alone, alone.random[risk]), premium(mixed, 0), premium(mixed, mixed.random[risk])});
    }
    return found;
  }

  /// The prior weight stays at its fitted value.
  Vector replicate(Random& random) const {
    const Vector& fixed = fit_.effects.fixed;
    Vector risks(panel_.names.size());
    for (double& risk : risks)
      risk = model_.canonical(
          draw_risk(spec_.family, model_.mean(fixed.front()), fit_.prior_weight / fit_.dispersion, random));
    Vector values(panel_.values.size());
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double mean =
          model_.mean(risks[panel_.risks[j]] + model_.shift(fixed, spec_.regressors.observed.row(j)));
      if (std::isnan(mean)) return {};
      values[j] = draw_value(spec_.family, mean, panel_.weights[j] / fit_.dispersion, random);
    }
    const std::vector<Premiums> found = premiums(values);
    Vector errors(3);
    for (std::size_t index = 0; index < found.size(); ++index) {
      const double target =
          model_.mean(risks[risk_of(index)] + model_.shift(fixed, spec_.regressors.ahead[index]));
      for (std::size_t k = 0; k < errors.size(); ++k)
        errors[k] += square(found[index][k] - target) / static_cast<double>(found.size());
    }
    return std::isnan(errors[0] + errors[2]) ? Vector() : errors;
  }

  const RiskPanel& panel_;
  const HierarchicalSpec& spec_;
  HierarchicalModel model_;
  HierarchicalModel::Fit fit_;
};

}  // namespace

ModelPremiums report_hierarchical(const RiskPanel& panel, const HierarchicalSpec& spec,
                                  const Simulation& simulation, Scheduler& scheduler, Findings& findings) {
  return HierarchicalFit(panel, spec).report(simulation, scheduler, findings);
}

}  // namespace cramer
