#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "inference/regression/matrix.hpp"

namespace cramer {

/// The rows of a design, in groups that may depend on one another within, as a policy's periods do.
class Clusters {
 public:
  /// Each row's cluster, of `count`.
  Clusters(std::span<const std::size_t> of_row, std::size_t count);

  /// Those that have rows.
  [[nodiscard]] double occupied() const;

  /// Calls `visit(cluster, sum)` with the sum of each one's rows of the design, times their weights.
  void for_each_sum(const Design& design, std::span<const double> weights,
                    const std::function<void(std::size_t, const Vector&)>& visit) const;

  /// The sum over the clusters of a factor times the outer product of that sum.
  [[nodiscard]] Matrix gram(const Design& design, std::span<const double> weights,
                            std::span<const double> factors) const;

  /// The sandwich estimator, with the factor G/(G - 1) for G clusters. A row's score is its row of the design
  /// times its residual, and `bread` is the inverse information for those scores.
  [[nodiscard]] Vector std_errors(const Design& design, std::span<const double> residuals,
                                  const Matrix& bread) const;

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> rows_;  ///< Cluster after cluster.
};

}  // namespace cramer
