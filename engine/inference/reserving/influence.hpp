#pragma once

#include <cstddef>
#include <optional>

#include "inference/reserving/log_linear.hpp"

namespace cramer {

// Whether one factor or one cell makes a reserve what it is.

struct DrivingFactor {
  std::size_t step;
  double applied_to;
  double reserve_without;  ///< With a factor of 1.
};

/// Of the factors that make a third of the reserve, the one that matters most if it rests on little: on
/// amounts a tenth the size of those that it is applied to, or on one or two origins that grew against the
/// trend.
std::optional<DrivingFactor> driving_factor(const Triangle& triangle);

struct DrivingCell {
  std::size_t origin;
  std::size_t period;
  double amount;
  double usual;   ///< What the other cells would lead one to expect.
  double figure;  ///< The figure in question, had the cell been so.
};

/// The cell that moves the chain ladder's reserve by more than half, against the median development.
std::optional<DrivingCell> driving_cell(const Triangle& triangle);

/// The cell whose logarithm is an outlier at 1% by Bonferroni's bound, and adds enough to the variance to
/// raise the lognormal means by a tenth. The figure is that variance.
std::optional<DrivingCell> driving_logarithm(const Triangle& triangle, const LogLinear& model);

}  // namespace cramer
