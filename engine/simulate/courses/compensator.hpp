#pragma once

#include <span>
#include <vector>

#include "analytic/courses/lean.hpp"
#include "simulate/courses/binned_law.hpp"

namespace cramer {

/// The events that a lean adds to a Poisson stream of intensity 1, on average, up to a time. Their absence is
/// part of a course's likelihood.
class Compensator {
 public:
  /// An event brings one of each of the `claims`.
  Compensator(std::span<const BinnedLaw> claims, const kernels::Bins& bins, const Leaning& leaning,
              std::size_t lean, double interest);

  /// The factor on the intensity at the lean's full strength.
  [[nodiscard]] double full_factor() const { return 1 + excess_; }
  /// `annuity` is that of the time.
  [[nodiscard]] double operator()(double time, double annuity) const;

 private:
  struct Knot {
    double value;
    double slope;
  };

  double excess_ = 0;
  double from_ = 0;
  double to_ = infinity;
  double interest_;
  std::vector<Knot> faded_;  ///< At even steps of the annuity.
};

}  // namespace cramer
