#pragma once

#include <optional>

#include "kernels/sampling/draws.hpp"
#include "model/dependence/count_sources.hpp"

namespace cramer {

/// Draws each line's number of claims for a block of years.
class CountDrawer {
 public:
  /// Each claim of a line is counted with probability `keep[line]`.
  CountDrawer(const std::vector<CountSource>& sources, std::vector<double> keep);

  /// The count of line l in year y is at l * years.count + y.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, kernels::PathRange years) const;

  /// The same, from words that the caller has drawn: one for each source and year.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, kernels::PathRange years,
                                         std::span<const std::uint64_t> words) const;

 private:
  struct Source {
    CountSource model;
    kernels::Sampler sampler;  ///< Of the count or, with `draws_intensity`, of the random part of its mean.
    bool draws_intensity = false;
    bool thin_afterwards = false;
    bool is_whole_line = false;  ///< Its draws are a line's counts as they stand.
  };

  std::vector<Source> sources_;
  std::vector<double> keep_;
};

}  // namespace cramer
