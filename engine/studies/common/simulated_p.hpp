#pragma once

#include <functional>

#include "simulate/tallies/replications.hpp"
#include "studies/common/findings.hpp"

namespace cramer {

/// (1 + the replications at least as extreme)/(1 + those in which the statistic is defined).
struct SimulatedP {
  double p_value = not_a_number;
  double std_error = not_a_number;
  double undefined = not_a_number;

  struct Sums {
    double extreme = 0;
    double defined = 0;

    /// Of one replication.
    static Sums of(double evidence, double observed);
  };

  SimulatedP() = default;
  SimulatedP(const Sums& sums, double replications);

  [[nodiscard]] Row fields() const;
};

/// `evidence` draws one sample under the hypothesis, and gives the test's evidence in it.
SimulatedP simulate_p(Scheduler& scheduler, const Effort& effort, double work, double observed,
                      const std::function<double(Random&)>& evidence);

}  // namespace cramer
