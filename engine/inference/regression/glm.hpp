#pragma once

#include <cstdint>

#include "inference/likelihood.hpp"
#include "inference/regression/matrix.hpp"

// Generalised linear models. A response is a mean over its weight: a rate for Poisson, a share for binomial.
namespace cramer {

enum class Family : std::uint8_t { normal, poisson, binomial, gamma };

double variance_function(Family family, double mean);
double unit_deviance(Family family, double response, double mean);
bool valid_mean(Family family, double mean);

/// The mean to a power, where 0 stands for the logarithm; or the logit.
struct Link {
  double power = 0;
  bool logit = false;

  static constexpr Link log() { return {0}; }
  static constexpr Link identity() { return {1}; }

  [[nodiscard]] double predictor(double mean) const;

  /// NaN where no mean has this predictor.
  [[nodiscard]] double mean(double predictor) const;

  /// Of the mean, in the predictor.
  [[nodiscard]] double slope(double mean) const;
};

struct GlmData {
  const Design& design;
  std::span<const double> response;
  std::span<const double> weights{};  ///< 1 if empty.
  std::span<const double> offsets{};  ///< 0 if empty.
};

struct GlmFit {
  Vector coefficients;
  Matrix covariance;  ///< For a dispersion of 1.
  Vector means;
  double deviance = not_a_number;
  double pearson = not_a_number;
  double df = 0;
  bool converged = false;  ///< False also where the likelihood has no maximum.

  [[nodiscard]] double dispersion() const { return df > 0 ? pearson / df : not_a_number; }

  /// The coefficients by name, with standard errors for this dispersion.
  [[nodiscard]] std::vector<Parameter> parameters(const Design& design, double dispersion) const;
};

/// Fisher scoring with step halving. The design has full rank.
GlmFit fit_glm(const GlmData& data, Family family, Link link);

}  // namespace cramer
