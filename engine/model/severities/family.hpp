#pragma once

#include <cmath>
#include <string_view>

#include "kernels/sampling/sampler.hpp"
#include "numerics/constants.hpp"

// A continuous severity family is a struct of parameters with a `name`, a `read` from scenario keys, and
//
//   double survival(const F&, double x);    P(X > x), for x inside the support
//   double stop_loss(const F&, double x);   E(X - x)+, for x inside the support and a finite mean
//   double moment(const F&, int order);     E X^order, where it is finite
//   Extent extent(const F&);
//
// Its vector sampler, limited moments and capped moment generating function follow from these. It may add
// `closed_sampler` and `closed_mgf` where a formula is faster or reaches further, and `scaled` to keep
// those under a line's factor. A bounded or light-tailed family may leave out `stop_loss` and `moment`,
// which are then integrated.
namespace cramer {

struct Extent {
  double low = 0;
  double high = infinity;
  double moment_limit = infinity;  ///< Moments of lower order are finite.
  double mgf_limit = 0;            ///< E exp(rX) is finite for r below this. 0 means a heavy tail.
  double noise = 0;                ///< The rounding error of a survival function that is a difference.
};

/// A moment generating function at r: M(r) - 1, which keeps its digits near r = 0, and M'(r).
struct Mgf {
  double excess = 0;
  double slope = 0;
};

}  // namespace cramer
