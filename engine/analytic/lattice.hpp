#pragma once

#include <functional>
#include <span>
#include <vector>

#include "analytic/fourier.hpp"
#include "analytic/numeric.hpp"
#include "model/claim_process.hpp"

namespace cramer {

/// Compound Poisson losses with each retained claim spread over the two nearest multiples of `span`, so that
/// its mean is kept. Claims above `top` steps count as `top + 1`, which changes nothing up to `top`.
class LatticeLoss {
 public:
  LatticeLoss(const ClaimProcess& process, double retention, double span, std::size_t top);

  /// K(z) = ln E z^S(1) at z = exp(log_z), and on a circle. The latter may stop at an earlier `top`.
  [[nodiscard]] double exponent(double log_z) const;
  [[nodiscard]] std::vector<Complex> exponent(const Circle& circle, std::size_t top) const;

  /// The mean and variance of S(1), in steps.
  [[nodiscard]] double mean() const;
  [[nodiscard]] double variance() const;

  /// The largest log_z at which nothing overflows.
  [[nodiscard]] double reach() const;

 private:
  struct Source {
    double intensity;
    std::vector<std::vector<double>> tails;  ///< P(X > j) for each claim of an event.
  };

  std::vector<Source> sources_;
};

/// A span of about `target` whose halvings put the retention, and if possible all atoms, on the lattice.
double aligned_span(const ClaimProcess& process, double retention, double target, double range);

/// A span of about `target` whose halvings come to divide `unit`.
double aligned_span(double unit, double target);

/// The largest number of which all of these are whole multiples, or 0 if it is below `least`.
double common_divisor(std::span<const double> amounts, double least);

/// A result at one span.
struct LatticeValue {
  double value = not_a_number;  ///< NaN if the work would have exceeded the allowance.
  double noise = 0;             ///< Errors that a finer span does not show.
  double variance = 0;          ///< Of the lattice's losses, in money squared, to judge its resolution.
  double work = 0;
};

/// Richardson's extrapolation in span² of the last values in a sequence of halvings (at least four).
Numeric extrapolate(std::span<const double> values);

/// Halves the span until the extrapolated value is good to about 2e-5 or `budget` operations are spent.
/// A lattice counts once its variance has settled or is below `harmless_variance`.
Numeric refine(const std::function<LatticeValue(double span, double allowance)>& solve, double span,
               double budget, double harmless_variance);

}  // namespace cramer
