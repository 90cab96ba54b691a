#include "inference/regression/glm.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// y ln(y/μ) - (y - μ).
double poisson_gap(double y, double mean) {
  return (y > 0 ? y * std::log1p((y - mean) / mean) : 0) - (y - mean);
}

class Scoring {
 public:
  Scoring(const GlmData& data, Family family, Link link)
      : data_(data), family_(family), link_(link), weights_(data.response.size()), scores_(weights_.size()) {}

  /// The weighted mean in every row, as nearly as the offsets allow.
  [[nodiscard]] Vector start() const {
    double total = 0;
    double response = 0;
    double offset = 0;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      total += weight(i);
      response += weight(i) * data_.response[i];
      offset += data_.offsets.empty() ? 0 : weight(i) * data_.offsets[i];
    }
    Vector coefficients(data_.design.columns());
    coefficients.front() = link_.predictor(response / total) - offset / total;
    return coefficients;
  }

  /// Sets the means and the deviance, which is infinite if a mean is out of range.
  void move(GlmFit& fit, Vector coefficients) const {
    fit.coefficients = std::move(coefficients);
    fit.means = data_.design.times(fit.coefficients);
    fit.deviance = 0;
    for (std::size_t i = 0; i < fit.means.size(); ++i) {
      const double mean = fit.means[i] =
          link_.mean(fit.means[i] + (data_.offsets.empty() ? 0 : data_.offsets[i]));
      fit.deviance +=
          valid_mean(family_, mean) ? weight(i) * unit_deviance(family_, data_.response[i], mean) : infinity;
    }
  }

  /// Sets the covariance and Pearson's statistic, and returns the next step.
  Vector step(GlmFit& fit) {
    fit.pearson = 0;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      const double precision = weight(i) / variance_function(family_, fit.means[i]);
      const double slope = link_.slope(fit.means[i]);
      const double residual = data_.response[i] - fit.means[i];
      weights_[i] = precision * square(slope);
      scores_[i] = precision * slope * residual;
      fit.pearson += precision * square(residual);
    }
    const NormalEquations sums = normal_equations(data_.design, weights_, scores_);
    fit.covariance = inverse(sums.gram);
    return fit.covariance * sums.moments;
  }

  /// True if this change of the predictors would move no mean by more than rounding allows.
  [[nodiscard]] bool settled(const GlmFit& fit, const Vector& change) const {
    const double size =
        family_ == Family::normal ? std::sqrt(dot(fit.means, fit.means)) + std::sqrt(fit.pearson) : 0;
    for (std::size_t i = 0; i < change.size(); ++i) {
      const double scale = size + std::sqrt(variance_function(
                                      family_ == Family::binomial ? family_ : Family::gamma, fit.means[i]));
      const double room = family_ == Family::binomial ? square(scale) : scale;
      if (!(std::abs(change[i] * link_.slope(fit.means[i])) <= 1e-9 * room)) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] double weight(std::size_t i) const { return data_.weights.empty() ? 1 : data_.weights[i]; }

  const GlmData& data_;
  Family family_;
  Link link_;
  Vector weights_;
  Vector scores_;
};

}  // namespace

double variance_function(Family family, double mean) {
  if (family == Family::normal) return 1;
  if (family == Family::poisson) return mean;
  return family == Family::binomial ? mean * (1 - mean) : square(mean);
}

double unit_deviance(Family family, double response, double mean) {
  if (family == Family::normal) return square(response - mean);
  if (family == Family::gamma) return 2 * poisson_gap(mean, response) / mean;
  return 2 * (poisson_gap(response, mean) +
              (family == Family::binomial ? poisson_gap(1 - response, 1 - mean) : 0));
}

bool valid_mean(Family family, double mean) {
  return std::isfinite(mean) &&
         (family == Family::normal || (mean > 0 && (family != Family::binomial || mean < 1)));
}

double Link::predictor(double mean) const {
  if (logit) return std::log(mean / (1 - mean));
  return power == 0 ? std::log(mean) : std::pow(mean, power);
}

double Link::mean(double predictor) const {
  if (logit) return 1 / (1 + std::exp(-predictor));
  if (power == 0) return std::exp(predictor);
  if (power == 1) return predictor;
  return predictor > 0 ? std::pow(predictor, 1 / power) : not_a_number;
}

double Link::slope(double mean) const {
  if (logit) return mean * (1 - mean);
  return power == 0 ? mean : std::pow(mean, 1 - power) / power;
}

std::vector<Parameter> GlmFit::parameters(const Design& design, double dispersion) const {
  std::vector<Parameter> named;
  for (std::size_t k = 0; k < design.columns(); ++k) {
    named.push_back({design.names()[k]});
    if (converged)
      named.back() = {design.names()[k], coefficients[k], std::sqrt(dispersion * covariance(k, k))};
  }
  return named;
}

GlmFit fit_glm(const GlmData& data, Family family, Link link) {
  if (const Vector means = data.design.remote_means(); !means.empty()) {
    GlmFit fit = fit_glm({data.design.less(means), data.response, data.weights, data.offsets}, family, link);
    if (!fit.converged) return fit;
    const Matrix back = uncentring(data.design, means);
    fit.coefficients = back * fit.coefficients;
    fit.covariance = back * fit.covariance * back.transposed();
    return fit;
  }
  Scoring scoring(data, family, link);
  GlmFit fit;
  fit.df = static_cast<double>(data.design.rows()) - static_cast<double>(data.design.columns());
  scoring.move(fit, scoring.start());
  for (int round = 0; round < 200 && std::isfinite(fit.deviance); ++round) {
    const Vector step = scoring.step(fit);
    const Vector change = data.design.times(step);
    if (scoring.settled(fit, change)) {
      fit.converged = true;
      break;
    }
    const Vector from = fit.coefficients;
    const double ceiling = fit.deviance * (1 + 1e-10) + 1e-20;
    // On a logarithmic scale a long step can lower the deviance and yet strand some means near 0.
    const auto [least, most] = std::ranges::minmax(change);
    const double length = link.power == 0 ? std::min(3 / std::max(-least, most), 1.0) : 1;
    for (int halvings = 0; halvings < 40; ++halvings) {
      scoring.move(fit, plus(from, step, std::ldexp(length, -halvings)));
      if (fit.deviance <= ceiling) break;
    }
    // A mean that runs off to the edge of its range, as in a class without claims, has no maximum.
    if (family != Family::normal && std::ranges::min(fit.means) < 1e-18 * std::ranges::max(fit.means)) break;
  }
  return fit;
}

}  // namespace cramer
