#pragma once

#include <vector>

#include "model/dependence/scores.hpp"
#include "model/portfolio.hpp"

namespace cramer {

/// The counts of lines under a copula: each is the quantile of its own law at its uniform.
class JoinedCounts {
 public:
  JoinedCounts(const Copula& copula, const Portfolio& portfolio);

  [[nodiscard]] const std::vector<std::size_t>& lines() const { return lines_; }

  /// The count of the copula's line k in year y is at k years.count + y.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, kernels::PathRange years) const;

 private:
  struct Margin {
    double least;
    kernels::Edges scores;  ///< Each that a score passes adds one claim.
  };

  std::vector<std::size_t> lines_;
  Scores scores_;
  std::vector<Margin> margins_;
};

}  // namespace cramer
