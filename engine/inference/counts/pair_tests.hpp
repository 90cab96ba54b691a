#pragma once

#include "inference/counts/exposed_pairs.hpp"

namespace cramer {

/// The score test of independence: √T times the correlation, two-sided.
TestResult bivariate_independence(const PairExperience& experience);

/// A rectangle of cells, ends included.
struct PairClass {
  std::array<double, 2> x;
  std::array<double, 2> y;
};

/// Pearson's test on these classes, or without any on each cell that expects 5 policies. The rest form one
/// more.
TestResult pair_chi_square(const PairExperience& experience, const Portfolio& law, int fitted_parameters,
                           const std::vector<PairClass>& classes);

}  // namespace cramer
