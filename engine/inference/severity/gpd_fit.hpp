#pragma once

#include <cmath>
#include <cstddef>

#include "inference/fit_remark.hpp"
#include "inference/severity/loss_sample.hpp"
#include "model/severities/severity.hpp"

namespace cramer {

inline constexpr std::size_t least_excesses = 5;

/// A generalised Pareto law for the losses above a threshold, or the reason why there is none.
struct GpdFit {
  Gpd law{not_a_number, not_a_number, 0};
  double excesses = 0;

  struct Covariance {
    double shape = not_a_number;
    double between = not_a_number;
    double scale = not_a_number;
  } covariance{};

  FitRemark remark{};

  [[nodiscard]] bool found() const { return !std::isnan(law.shape); }
};

/// Maximum likelihood, above the sample's floor. For complete losses the covariance is the asymptotic one of
/// McNeil (1997, section 3.6), with the sign of its off-diagonal corrected; otherwise it is the observed one.
GpdFit fit_gpd(const LossSample& excesses);

/// The same without a covariance.
GpdFit locate_gpd(const LossSample& excesses);

/// For a given τ = shape/scale, the log-likelihood is -exact ln(scale) - logs - stretched/scale (Grimshaw
/// 1993). With y the excess, `logs` is Σ ln(1 + τ y) over the exact losses, and `stretched` is the exposure
/// on the scale ln(1 + τ y)/τ.
struct GpdSums {
  double exact = 0;
  double logs = 0;
  double stretched = 0;
  double slope = 0;  ///< In τ, of the log-likelihood at the best scale, for one exact loss.

  GpdSums(const LossSample& excesses, double tau);

  [[nodiscard]] double best_scale() const { return stretched / exact; }
  [[nodiscard]] double log_likelihood(double scale) const;
};

/// Unbiased probability-weighted moments (Hosking and Wallis 1987).
GpdFit fit_gpd_by_moments(const LossSample& excesses);

inline double unrecorded_factor(const Unrecorded& unrecorded, const Continuous& law) {
  return unrecorded.factor([&](double loss) { return -std::log(survival_of(law, loss)); });
}

/// The recorded losses up to the threshold, and above it the fitted law of all losses, recorded or not.
Severity splice(const LossSample& sample, const GpdFit& tail);

}  // namespace cramer
