#pragma once

#include "studies/common/findings.hpp"

namespace cramer {

/// The values that a reference allows: `value` give or take `error`, or anything up to it if it is a bound.
struct Reference {
  double value;
  double error = 0;
  bool upper_bound = false;
};

/// For an estimate that is close to normal.
Check check_normal(std::string name, const Estimate& estimate, Reference reference);

/// For a mean of skewed, non-negative terms. One that falls short has missed large terms, and so has too
/// small a standard error; that is scaled up by the shortfall, at most twofold.
Check check_skewed(std::string name, Estimate estimate, Reference reference);

/// For a mean whose interval leans towards the large terms that the sample may lack. The lean gives the size
/// of such terms, and the variance is raised by that of as many as would close the gap.
Check check_leaning(std::string name, Estimate estimate, Reference reference);

/// For a share of `trials`, by the exact binomial tails.
Check check_proportion(std::string name, double count, double trials, Reference reference);

/// For a figure with no sampling error.
Check check_exact(std::string name, double value, Reference reference);

}  // namespace cramer
