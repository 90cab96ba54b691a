#pragma once

#include <array>
#include <span>
#include <string_view>

#include "inference/fit_remark.hpp"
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

/// Maximum likelihood. The covariance is the asymptotic one of McNeil (1997, section 3.6), with the sign of
/// its off-diagonal corrected. All `losses` exceed the threshold.
GpdFit fit_gpd(std::span<const double> losses, double threshold);

/// Unbiased probability-weighted moments (Hosking and Wallis 1987). The `losses` ascend.
GpdFit fit_gpd_by_moments(std::span<const double> losses, double threshold);

/// The part of ascending losses that lies strictly above the threshold.
std::span<const double> losses_above(std::span<const double> sorted, double threshold);

/// The observed losses up to the threshold, and the fitted law above it.
Severity splice(std::span<const double> sorted, const GpdFit& tail);

}  // namespace cramer
