#pragma once

#include <optional>

#include "model/severities/severity.hpp"

namespace cramer {

/// The MBBEFD class of Bernegger (1997), for losses as shares of the largest possible one. A total loss has
/// probability 1/g. The unlimited form needs 0 < b < 1 < g, and there 1/g is the chance of exceeding 1.
struct Mbbefd {
  double log_b;  ///< -inf, for b = 0, means total losses only, as does g = 1.
  double g_less_one;
  bool unlimited = false;

  /// Equation (4.6): c = 1.5, 2, 3 and 4 are the Swiss Re curves Y1 to Y4, and 5 is Lloyd's.
  static Mbbefd swiss_re(double c);

  /// Sections 4.1 and 4.2. Empty unless 0 < p < mean <= 1, or mean² < mean² + sd² < mean, within double
  /// range.
  static std::optional<Mbbefd> from_total_loss(double mean, double p);
  static std::optional<Mbbefd> from_deviation(double mean, double sd);

  [[nodiscard]] double mean() const;

  /// The share of the expected loss that lies below the deductible x: equations (3.3) and (3.10).
  [[nodiscard]] double exposure_curve(double x) const;

  [[nodiscard]] Severity severity(double max_loss) const;
};

}  // namespace cramer
