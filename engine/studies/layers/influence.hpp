#pragma once

#include <algorithm>
#include <vector>

#include "studies/layers/differences.hpp"

namespace cramer {

/// What a year brings to one view.
struct ViewYear {
  double loss = 0;
  double reinstated = 0;  ///< In initial premiums.
  double largest_event = 0;
  double result = 0;  ///< The reinsurer's, if the view has an account.
};

/// The years of a range in their order, for each view.
std::vector<std::vector<ViewYear>> view_years(const PricedVariant& variant, const kernels::Simd& simd,
                                              PathRange range);

/// A year that the sample may lack, from its loss alone.
ViewYear year_with_loss(const PricedVariant& variant, std::size_t view, double loss);

/// To first order, a figure's sampling error is that of the mean of this function of a year.
struct Influence {
  double on_loss = 0;
  double on_square = 0;  ///< Of the loss less `centre`.
  double on_reinstated = 0;
  double on_result = 0;
  double on_excess = 0;   ///< Of the loss over `centre`,
  double on_passing = 0;  ///< and on there being one.
  double centre = 0;

  double operator()(const ViewYear& year) const {
    const double excess = year.loss - centre;
    return on_loss * year.loss + (on_square != 0 ? on_square * square(excess) : 0) +
           on_reinstated * year.reinstated + on_result * year.result +
           (excess > 0 ? on_excess * excess + on_passing : 0);
  }
};

/// For any row of `losses` but a quantile.
Influence influence_of(const PricedVariant& variant, std::size_t view, const Figure& figure);

}  // namespace cramer
