#pragma once

#include "model/distortion.hpp"
#include "simulate/views/view_sample.hpp"

namespace cramer {

/// The distortion price of a view's simulated years, which must have been kept whole.
struct SamplePrice {
  Estimate price;
  double assets = infinity;
  /// Where the assets are a VaR: by how much one more year above them raises them, times the number of years.
  double assets_influence = 0;
  double rare_step = 0;  ///< What one more rare year would add to the price.
  double design_effect = 1;

  SamplePrice(const Distortion& distortion, const ViewSample& sample, const ViewModel& view);
};

}  // namespace cramer
