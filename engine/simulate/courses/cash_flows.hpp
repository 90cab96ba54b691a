#pragma once

#include <span>
#include <vector>

#include "simulate/courses/course_law.hpp"
#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// The present value of one kind of payment up to a horizon.
struct CashFlow {
  Estimate value;
  double paying = 0;  ///< The courses that had any.
};

struct CashFlows {
  std::uint64_t paths = 0;
  CashFlow dividends;
  CashFlow injections;
  double running = 0;  ///< The courses that had not ended in ruin.
};

/// One entry for each of the ascending, finite horizons, from crude courses.
std::vector<CashFlows> cash_flows(Scheduler& scheduler, const CourseLaw& law, double initial_surplus,
                                  std::span<const double> horizons, const Effort& effort);

/// The surplus of each of some crude courses at each of the ascending times: that of course p at time k is at
/// [k][p].
std::vector<std::vector<double>> surplus_samples(const kernels::Simd& simd, const CourseLaw& law,
                                                 double initial_surplus, std::span<const double> times,
                                                 PathRange paths);

}  // namespace cramer
