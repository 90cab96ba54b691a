#pragma once

#include <optional>

#include "kernels/draws.hpp"
#include "model/count_sources.hpp"

namespace cramer {

/// Replaces each path's mean by a Poisson count, with work that grows only with the logarithm of the mean.
/// A sum of Poisson counts is Poisson, so each binary digit of the mean draws from a table.
void draw_poisson_counts(const kernels::Simd& simd, kernels::PathRange paths, std::span<double> means);

/// Draws each line's number of claims for a block of years.
class CountDrawer {
 public:
  /// Each claim of a line is counted with probability `keep[line]`.
  CountDrawer(const std::vector<CountSource>& sources, std::vector<double> keep);

  /// The count of line l in year y is at l * years.count + y.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, kernels::PathRange years) const;

 private:
  struct Source {
    CountSource model;
    kernels::Sampler sampler;  ///< Of the count or, for a mixed Poisson law, of its random intensity.
    bool thin_afterwards = false;
  };

  std::vector<Source> sources_;
  std::vector<double> keep_;
};

}  // namespace cramer
