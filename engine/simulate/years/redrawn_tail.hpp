#pragma once

#include <vector>

#include "kernels/sampling/draws.hpp"
#include "model/severities/severity.hpp"

namespace cramer {

/// The fitted tail of a spliced severity, whose parameters each year draws from their sampling distribution.
struct RedrawnTail {
  /// How far, in standard errors, a drawn shape may lie from its estimate.
  static constexpr double shape_reach = 3;

  Gpd fitted;
  double excesses;

  explicit RedrawnTail(const Severity& spliced)
      : fitted(std::get<Gpd>(spliced.continuous.front().law)), excesses(spliced.fitted_excesses) {}

  /// The asymptotic one (McNeil 1997, section 3.6).
  [[nodiscard]] double shape_std_error() const;

  /// Shapes, then scales. The shape is normal, cut at `shape_reach`; the scale is lognormal, to stay
  /// positive. Their covariance is that of the maximum likelihood estimates: -scale (1 + shape)/excesses.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, kernels::PathRange years) const;
};

}  // namespace cramer
