#pragma once

#include <cstddef>

#include "inference/regression/graduation.hpp"
#include "studies/common/fitted.hpp"

namespace cramer {

// Whether a graduation fits, and what to try if it does not.

/// The powers of (age - center)/scale.
struct AgeCurve {
  Vector ages;
  double center;
  double scale;
  std::size_t degree;

  [[nodiscard]] Design design() const;
};

/// The signs and runs tests of the Poisson fit, and a warning if they or chi-square reject it. With
/// `allows_scatter` the errors are scaled by the dispersion, so a large chi-square is no fault by itself.
void report_adequacy(const Mortality& data, const AgeCurve& curve, const Graduation& poisson,
                     bool allows_scatter, Findings& findings);

}  // namespace cramer
