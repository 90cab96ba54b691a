#pragma once

#include <vector>

#include "simulate/courses/course_law.hpp"
#include "simulate/tallies/estimate.hpp"

namespace cramer {

struct Derivative {
  Estimate value;
  double telling = 0;  ///< The effective number of courses behind it.
};

/// The partial derivatives of a probability of ruin.
struct RuinDerivatives {
  std::uint64_t paths = 0;
  std::vector<Derivative>
      frequencies;  ///< By line. NaN unless its claims come singly from a Poisson process, mixed or not.
  Derivative premium_rate;
  Derivative initial_surplus;
  double premium_step = 0;
  double surplus_step = 0;
};

/// That in a line's mean count m is the mean of (N - Λτ)/m over the ruined courses, where N is its claims up
/// to ruin at τ and Λ its intensity. The others are differences on common random numbers, over steps that a
/// pilot makes so small that their bias is about a tenth of the standard error.
RuinDerivatives ruin_derivatives(Scheduler& scheduler, const CourseLaw& law, const RuinCell& cell,
                                 double log_scale, const Effort& pilot, const Effort& effort);

}  // namespace cramer
