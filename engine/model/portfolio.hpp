#pragma once

#include <string>
#include <vector>

#include "model/frequencies/frequency.hpp"

namespace cramer {

struct Line {
  std::string name;
  Frequency frequency;
  Severity severity;
};

/// One extra count, added to each of several lines.
struct CommonShock {
  std::vector<std::size_t> lines;
  Frequency frequency;
};

/// One factor of mean 1 that multiplies the Poisson means of several lines.
struct CommonMixing {
  std::vector<std::size_t> lines;
  bool inverse_gaussian = false;  ///< Otherwise gamma.
  double variance = 0;

  /// The law of a count whose Poisson mean is multiplied by the factor.
  [[nodiscard]] MixedPoisson mixed(double mean) const {
    return inverse_gaussian ? poisson_inverse_gaussian(mean, variance)
                            : negative_binomial(mean, 1 / variance);
  }
};

/// A line is in at most one common mixing, and is then Poisson.
struct Portfolio {
  std::vector<Line> lines;
  std::vector<CommonShock> shocks;
  std::vector<CommonMixing> mixings;
};

}  // namespace cramer
