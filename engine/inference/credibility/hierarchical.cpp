#include "inference/credibility/hierarchical.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "monitor/monitor.hpp"
#include "numerics/log_functions.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

constexpr std::array<Link, 4> canonical_links{Link::identity(), Link::log(), Link{0, true}, Link{-1}};

/// The logarithm of the conjugate density at its mode, for the paper's a2 and a1 = a2 mean.
double log_prior_peak(Family family, double a2, double mean) {
  if (family == Family::normal) return std::log(a2) / 2;
  if (family == Family::poisson) return stirling(a2 * mean);
  if (family == Family::gamma) return std::log(mean) + stirling(a2);
  return stirling(a2 * mean) + stirling(a2 * (1 - mean)) - stirling(a2);
}

}  // namespace

HierarchicalModel::HierarchicalModel(Family family, const Design& design, Vector weights,
                                     std::vector<std::size_t> risks)
    : family_(family),
      link_(canonical_links.at(static_cast<std::size_t>(family))),
      centre_(design.columns()),
      weights_(std::move(weights)),
      risks_(std::move(risks)),
      risk_count_(std::ranges::max(risks_) + 1) {
  const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
  risk_weight_ = total / static_cast<double>(risk_count_);
  volumes_.resize(risk_count_);
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    const Vector own = design.row(j);
    rows_.insert(rows_.end(), own.begin(), own.end());
    centre_ = plus(std::move(centre_), own, weights_[j] / total);
    volumes_[risks_[j]] += weights_[j];
  }
  centre_.front() = 0;
  for (std::size_t k = 0; k < rows_.size(); ++k) rows_[k] -= centre_[k % centre_.size()];
}

double HierarchicalModel::canonical(double mean) const {
  return link_.predictor(mean) * (family_ == Family::gamma ? -1 : 1);
}

double HierarchicalModel::mean(double canonical) const {
  return link_.mean(canonical * (family_ == Family::gamma ? -1 : 1));
}

double HierarchicalModel::shift(const Vector& fixed, const Vector& row) const {
  return dot(fixed, plus(row, centre_, -1)) - fixed.front();
}

double HierarchicalModel::error_variance(const Effects& effects, const Matrix& covariance, std::size_t risk,
                                         const Vector& row) const {
  const Vector borrowed =
      plus(plus(row, centre_, -1), std::span(effects.centres).subspan(risk * centre_.size()), -1);
  return 1 / effects.totals[risk] + dot(borrowed, covariance * borrowed);
}

Vector HierarchicalModel::predictors(const Effects& effects) const {
  Vector values(weights_.size());
  for (std::size_t j = 0; j < values.size(); ++j) {
    const std::span<const double> own = row(j);
    values[j] = std::inner_product(own.begin(), own.end(), effects.fixed.begin(), effects.random[risks_[j]]);
  }
  return values;
}

double HierarchicalModel::deviance(const Effects& effects, const Vector& response,
                                   double prior_weight) const {
  const auto term = [&](double value, double predictor) {
    const double fitted = mean(predictor);
    return valid_mean(family_, fitted) ? unit_deviance(family_, value, fitted) : not_a_number;
  };
  const Vector values = predictors(effects);
  const double collective = mean(effects.fixed.front());
  double sum = valid_mean(family_, collective) ? 0 : not_a_number;
  for (std::size_t j = 0; j < values.size(); ++j) sum += weights_[j] * term(response[j], values[j]);
  for (const double own : effects.random) sum += prior_weight * term(collective, effects.fixed.front() + own);
  return sum;
}

// The random effects have a diagonal block, so they are eliminated first. It also sets the informations.
HierarchicalModel::Effects HierarchicalModel::newton_step(Effects& effects, const Vector& response,
                                                          double prior_weight) const {
  const std::size_t p = centre_.size();
  const Vector values = predictors(effects);
  Matrix information(p);
  Vector score(p);
  Vector cross(risk_count_ * p);
  Effects step{{}, Vector(risk_count_), {}, Matrix()};
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double fitted = mean(values[j]);
    const double curvature = weights_[j] * variance_function(family_, fitted);
    const double residual = weights_[j] * (response[j] - fitted);
    const std::span<const double> own = row(j);
    for (std::size_t k = 0; k < p; ++k) {
      for (std::size_t l = 0; l < p; ++l) information(l, k) += curvature * own[l] * own[k];
      score[k] += residual * own[k];
      cross[risks_[j] * p + k] += curvature * own[k];
    }
    step.random[risks_[j]] += residual;
  }
  const double collective = mean(effects.fixed.front());
  Matrix jacobian = information;
  effects.totals.resize(risk_count_);
  effects.centres.resize(cross.size());
  for (std::size_t i = 0; i < risk_count_; ++i) {
    const double own = mean(effects.fixed.front() + effects.random[i]);
    const std::span<double> column = std::span(cross).subspan(i * p, p);
    const std::span<double> centre = std::span(effects.centres).subspan(i * p, p);
    const double total = effects.totals[i] = column.front() + prior_weight * variance_function(family_, own);
    step.random[i] += prior_weight * (collective - own);
    for (std::size_t k = 0; k < p; ++k) centre[k] = column[k] / total;
    const double coupling = total - prior_weight * variance_function(family_, collective);
    for (std::size_t k = 0; k < p; ++k) {
      for (std::size_t l = 0; l < p; ++l) {
        information(l, k) -= centre[l] * column[k];
        jacobian(l, k) -= centre[l] * (k == 0 ? coupling : column[k]);
      }
      score[k] -= centre[k] * step.random[i];
    }
    column.front() = coupling;
  }
  effects.fixed_information = information;
  step.fixed = inverse(jacobian) * score;
  for (std::size_t i = 0; i < risk_count_; ++i)
    step.random[i] = (step.random[i] - dot(step.fixed, std::span(cross).subspan(i * p))) / effects.totals[i];
  return step;
}

/// The credibility formula, which is the solution if there are no covariates.
HierarchicalModel::Effects HierarchicalModel::start(const Vector& response, double prior_weight) const {
  Vector sums(risk_count_);
  for (std::size_t j = 0; j < response.size(); ++j) sums[risks_[j]] += weights_[j] * response[j];
  double weighted = 0;
  double factors = 0;
  for (std::size_t i = 0; i < risk_count_; ++i) {
    weighted += sums[i] / (volumes_[i] + prior_weight);
    factors += volumes_[i] / (volumes_[i] + prior_weight);
  }
  const double collective = weighted / factors;
  Effects effects{Vector(centre_.size()), Vector(risk_count_), {}, Matrix()};
  effects.fixed.front() = canonical(collective);
  for (std::size_t i = 0; i < risk_count_; ++i)
    effects.random[i] = canonical((sums[i] + prior_weight * collective) / (volumes_[i] + prior_weight)) -
                        effects.fixed.front();
  return effects;
}

/// Each link is monotone, so the extreme predictors decide.
bool HierarchicalModel::is_valid(const Effects& effects) const {
  const auto holds = [&](const Vector& values, double shift) {
    const auto [least, most] = std::ranges::minmax(values);
    return std::isfinite(std::reduce(values.begin(), values.end())) &&
           valid_mean(family_, mean(least + shift)) && valid_mean(family_, mean(most + shift));
  };
  return holds({0}, effects.fixed.front()) && holds(effects.random, effects.fixed.front()) &&
         holds(predictors(effects), 0);
}

HierarchicalModel::Effects HierarchicalModel::solve(const Vector& response, double prior_weight) const {
  Effects effects = start(response, prior_weight);
  const double overall = dot(weights_, response) / (risk_weight_ * static_cast<double>(risk_count_));
  double unit = family_ == Family::gamma ? 1 / overall : 1;
  if (family_ == Family::normal) unit = 1e3 * std::sqrt(dot(response, response)) + 1e-100;
  for (int round = 0; round < 200; ++round) {
    heed_stop();
    const Effects step = newton_step(effects, response, prior_weight);
    double size = 0;
    for (const double change : predictors(step)) size = std::abs(change) <= size ? size : std::abs(change);
    const Vector fixed = effects.fixed;
    const Vector random = effects.random;
    bool valid = false;
    for (int halvings = 0; halvings < 40 && !valid; ++halvings) {
      const double share = std::ldexp(size > unit ? unit / size : 1, -halvings);
      effects.fixed = plus(fixed, step.fixed, share);
      effects.random = plus(random, step.random, share);
      valid = is_valid(effects);
    }
    if (!valid) break;
    if (size >= 1e-8 * unit) continue;
    effects.deviance = deviance(effects, response, prior_weight);
    break;
  }
  return effects;
}

double HierarchicalModel::adjusted_likelihood(const Effects& effects, double prior_weight,
                                              double dispersion) const {
  double sum = -effects.deviance / (2 * dispersion) - log_determinant(effects.fixed_information) / 2 +
               static_cast<double>(centre_.size() + risk_count_) * std::log(dispersion) / 2 +
               static_cast<double>(risk_count_) *
                   log_prior_peak(family_, prior_weight / dispersion, mean(effects.fixed.front()));
  for (const double total : effects.totals) sum -= std::log(total) / 2;
  if (family_ == Family::normal) return sum - static_cast<double>(weights_.size()) * std::log(dispersion) / 2;
  for (std::size_t j = 0; family_ == Family::gamma && j < weights_.size(); ++j)
    sum += stirling(weights_[j] / dispersion);
  return sum;
}

HierarchicalModel::Fit HierarchicalModel::fit(const Vector& response) const {
  Fit best;
  const auto loss = [&](double log_weight) {
    best = {solve(response, std::exp(log_weight)), std::exp(log_weight), 1};
    if (std::isnan(best.effects.deviance)) return 1e300;
    // This is the normal model's optimum, and near the gamma's.
    if (family_ == Family::normal || family_ == Family::gamma)
      best.dispersion = best.effects.deviance / static_cast<double>(weights_.size() - centre_.size());
    const auto given = [&](double log_factor) {
      return -adjusted_likelihood(best.effects, best.prior_weight, best.dispersion * std::exp(log_factor));
    };
    if (family_ == Family::gamma) best.dispersion *= std::exp(find_minimum(given, -2, 2).at);
    const double value = given(0);
    return std::isfinite(value) ? value : 1e300;
  };
  constexpr int steps = 16;
  begin_stage("fitting the hierarchical model");
  const double stride = std::log(greatest_weight() / least_weight()) / steps;
  Minimum coarse{0, infinity};
  for (int i = 0; i <= steps; ++i) {
    const double at = std::log(least_weight()) + i * stride;
    if (const double value = loss(at); value < coarse.value) coarse = {at, value};
  }
  const bool homogeneous = coarse.at > std::log(greatest_weight()) - 1.5 * stride;
  const auto near = [&](double offset) { return loss(coarse.at + offset); };
  loss(homogeneous ? std::log(greatest_weight()) : coarse.at + find_minimum(near, -stride, stride).at);
  best.homogeneous = homogeneous;
  return best;
}

}  // namespace cramer
