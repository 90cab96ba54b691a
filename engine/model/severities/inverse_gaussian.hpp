#pragma once

#include <numbers>
#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// Inverse Gaussian with variance dispersion mean². It also serves as a mixing law.
struct InverseGaussian {
  double mean;
  double dispersion;

  static constexpr std::string_view name = "inverse_gaussian";
  /// The variance is mean³/shape.
  static InverseGaussian read(const auto& keys) {
    keys.allow({"family", "mean", "shape"});
    const double mean = keys.positive("mean");
    return {mean, mean / keys.between("shape", 1e-4 * mean, 1e9 * mean)};
  }

  /// The two terms of the distribution function: Φ(-a) and exp(2/dispersion) Φ(-b).
  struct Terms {
    double direct;
    double reflected;
  };

  [[nodiscard]] Terms terms(double x) const {
    const double y = x / mean;
    const double root = std::sqrt(y * dispersion);
    const double a = (y - 1) / root;
    const double density = std::exp(-a * a / 2) / std::sqrt(2 * std::numbers::pi);
    return {a > 0 ? density * mills_ratio(a) : normal_survival(a), density * mills_ratio((y + 1) / root)};
  }
};

inline double survival(const InverseGaussian& law, double x) {
  const auto [direct, reflected] = law.terms(x);
  return direct - reflected;
}

inline double stop_loss(const InverseGaussian& law, double x) {
  const auto [direct, reflected] = law.terms(x);
  return (law.mean - x) * direct + (law.mean + x) * reflected;
}

/// By the recurrence m(k + 1) = (2k - 1) dispersion mean m(k) + mean² m(k - 1).
inline double moment(const InverseGaussian& law, int order) {
  double previous = 1;
  double current = law.mean;
  for (int k = 1; k < order; ++k) {
    const double next = (2 * k - 1) * law.dispersion * law.mean * current + square(law.mean) * previous;
    previous = current;
    current = next;
  }
  return current;
}

inline Extent extent(const InverseGaussian& law) {
  return {.mgf_limit = 1 / (2 * law.dispersion * law.mean)};
}

inline Mgf closed_mgf(const InverseGaussian& law, double r) {
  const double root = std::sqrt(1 - 2 * law.dispersion * law.mean * r);
  const double log_mgf = 2 * law.mean * r / (1 + root);
  return {std::expm1(log_mgf), std::exp(log_mgf) * law.mean / root};
}

inline InverseGaussian scaled(const InverseGaussian& claim, double factor) {
  return {factor * claim.mean, claim.dispersion};
}

}  // namespace cramer
