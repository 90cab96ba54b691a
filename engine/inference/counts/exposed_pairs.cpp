#include "inference/counts/exposed_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "inference/counts/count_keys.hpp"

namespace cramer {
namespace {

bool is_vernic(const PairModel& model) { return model.parameters > 3; }

/// A negative theta would leave a short exposure no room for a single claim.
double least_theta(const PairExperience& experience) { return experience.size() > 1 ? 0 : -1; }

std::vector<Parameter> own_keys(const PairModel& model, const Portfolio& law) {
  std::vector<Parameter> keys = pair_keys(model.name, law);
  keys.resize(static_cast<std::size_t>(model.parameters));
  return keys;
}

Objective likelihood_of_keys(const PairModel& model, const PairExperience& experience) {
  return [&](const Point& keys) {
    for (std::size_t i = 0; is_vernic(model) && i < keys.size(); i += 2) {
      if (keys[i] * experience.front().years + keys[i + 1] <= 0) return -infinity;
    }
    return log_likelihood(pair_from_keys(model.name, keys), experience);
  };
}

/// Keys near the maximum, from the moments.
Point start_of(const PairModel& model, const PairMoments& m) {
  const double most = std::min(m.means[0], m.means[1]);
  const double shared = std::clamp(m.covariance, 0.01 * most, 0.5 * most);
  if (is_vernic(model)) return {m.means[0] - shared, 0, m.means[1] - shared, 0, shared, 0};
  if (model.name == "bivariate_poisson") return {m.means[0] - shared, m.means[1] - shared, shared};
  return {m.means[0], m.means[1], std::clamp(m.covariance / (m.means[0] * m.means[1]), 0.1, 3.0)};
}

PairFit climb_keys(const PairModel& model, const PairExperience& experience, const Portfolio* near) {
  const PairMoments m(experience);
  if (std::min(m.means[0], m.means[1]) == 0) return {std::nullopt, one_sided};
  if (is_vernic(model) && !(m.covariance > 0)) return {std::nullopt, uncorrelated};
  const Objective f = likelihood_of_keys(model, experience);
  const KeyScale scale(own_keys(model, pair_from_keys(model.name, start_of(model, m))),
                       least_theta(experience));
  Point start = start_of(model, m);
  if (near != nullptr)
    start = std::max(start, values_of(own_keys(model, *near)),
                     [&](const Point& a, const Point& b) { return f(a) < f(b); });
  const Summit top = climb_within([&](const Point& x) { return f(scale.values(x)); }, scale.place(start),
                                  scale.box(), near != nullptr ? Patience::brief() : Patience{1e-9, 100});
  // A key that vanishes is chased for ever on the scale of logarithms, so near the edge is as good as on it.
  bool regular = top.settled;
  for (std::size_t i = 0; i < top.at.size(); ++i) {
    const double room = scale.box().high[i] - scale.box().low[i];
    regular = regular && top.at[i] > scale.box().low[i] + (room > 2 ? room / 6 : 0);
  }
  return {pair_from_keys(model.name, scale.values(top.at)),
          regular ? FitRemark()
                  : FitRemark{FitStatus::on_boundary_or_flat,
                              "the likelihood has no regular maximum, so there are no standard errors"}};
}

}  // namespace

Portfolio over_years(Portfolio law, double years) {
  for (Line& line : law.lines) line.frequency = over_years(line.frequency, years);
  for (CommonShock& shock : law.shocks) shock.frequency = over_years(shock.frequency, years);
  return law;
}

double log_likelihood(const Portfolio& law, const PairExperience& experience) {
  double sum = 0;
  for (const auto& [years, table] : experience) sum += log_likelihood(over_years(law, years), table);
  return sum;
}

std::vector<double> cell_probabilities(const Portfolio& law, const PairExperience& experience,
                                       std::size_t rows, std::size_t columns) {
  std::vector<double> chances(rows * columns);
  double policies = 0;
  for (const auto& [years, table] : experience) {
    const double own = policies_in(table);
    const std::vector<double> given = pair_probabilities(over_years(law, years), rows, columns);
    policies += own;
    for (std::size_t i = 0; i < chances.size(); ++i) chances[i] += own / policies * (given[i] - chances[i]);
  }
  return chances;
}

PairFit fit_experience(const PairModel& model, const PairExperience& experience) {
  if (experience.size() > 1)
    return model.by_likelihood ? climb_keys(model, experience, nullptr)
                               : vernic_from_moments(PairMoments(experience));
  PairFit fit = model.fit(experience.front().table);
  if (fit.law) fit.law = over_years(*std::move(fit.law), 1 / experience.front().years);
  return fit;
}

PairFit refit_experience(const PairModel& model, const PairExperience& experience, const Portfolio& near) {
  const bool searches = model.by_likelihood && (is_vernic(model) || experience.size() > 1);
  return searches ? climb_keys(model, experience, &near) : fit_experience(model, experience);
}

std::vector<Parameter> describe_fit(const PairModel& model, const PairFit& fit,
                                    const PairExperience& experience) {
  std::vector<Parameter> parameters = pair_keys(model.name, fit.law);
  if (!fit.law || !fit.remark.empty()) return parameters;
  if (!model.by_likelihood) {
    set_errors(parameters, influence_errors(experience, [&](const PairExperience& changed) {
                 return values_of(pair_keys(model.name, fit_experience(model, changed).law));
               }));
    return parameters;
  }
  std::vector<Coordinate> maximum;
  for (const Parameter& key : own_keys(model, *fit.law))
    maximum.push_back(key.name.starts_with("theta") ? Coordinate{key.value, least_theta(experience), 1}
                                                    : Coordinate{key.value, 0});
  set_errors(parameters,
             information_errors(likelihood_of_keys(model, experience), maximum, [&](const Point& x) {
               return values_of(pair_keys(model.name, pair_from_keys(model.name, x)));
             }));
  return parameters;
}

std::vector<Interval> intervals_of(const PairModel& model, std::span<const Parameter> parameters,
                                   const PairExperience& experience) {
  const KeyScale scale(parameters.first(static_cast<std::size_t>(model.parameters)), least_theta(experience));
  // A profile takes some thousands of likelihoods, and in six dimensions tens of thousands.
  std::size_t cells = 0;
  for (const auto& group : experience) cells += group.table.policies.size() + 20;
  const bool affordable = cells <= (is_vernic(model) ? 300 : 5000);
  return scale.intervals(model.by_likelihood && affordable ? likelihood_of_keys(model, experience)
                                                           : Objective());
}

}  // namespace cramer
