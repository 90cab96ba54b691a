#pragma once

#include <functional>
#include <vector>

#include "inference/severity/gpd_fit.hpp"
#include "inference/summit.hpp"

namespace cramer {

/// The tails that the likelihood ratio does not reject at 5%: each a generalised Pareto law, with the losses
/// that reach it for each one recorded. The range of a figure over them is its profile-likelihood interval.
///
/// One pass over the losses settles a value of shape/scale, and leaves the scale and the share in closed
/// form. So the region's surface is laid out once, as rings of those two, and serves every figure.
class GpdRegion {
 public:
  GpdRegion(const LossSample& excesses, const Gpd& fitted, TailShare share);

  /// For a figure that has its extremes on the surface, as any has that rises with the scale.
  [[nodiscard]] Interval range(const std::function<double(const Gpd&, double share)>& figure) const;

 private:
  struct Tail {
    Gpd law;
    double share;
  };
  std::vector<Tail> surface_;  ///< Ring after ring.
};

}  // namespace cramer
