#pragma once

#include <vector>

#include "model/claim_process.hpp"
#include "numerics/fourier.hpp"
#include "numerics/refinement.hpp"

namespace cramer {

/// Compound Poisson losses with each retained claim spread over the two nearest multiples of `span`, so that
/// its mean is kept. Claims above `top` steps count as `top + 1`, which changes nothing up to `top`.
class LatticeLoss {
 public:
  LatticeLoss(const ClaimProcess& process, double retention, double span, std::size_t top);

  /// The same losses with an earlier `top`.
  [[nodiscard]] LatticeLoss up_to(std::size_t top) const;

  /// K(z) = ln E z^S(1) at z = exp(log_z), and on a circle.
  [[nodiscard]] double exponent(double log_z) const;
  [[nodiscard]] std::vector<Complex> exponent(const Circle& circle) const;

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

  LatticeLoss() = default;

  std::vector<Source> sources_;
};

/// A span of about `target` whose halvings put the retention, and if possible all atoms, on the lattice.
double aligned_span(const ClaimProcess& process, double retention, double target, double range);

}  // namespace cramer
