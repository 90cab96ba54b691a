#pragma once

#include <memory>

#include "model/severities/family.hpp"

namespace cramer {

/// Holds a `Continuous`, which cannot be named before its list is complete.
struct BaseLaw;

/// factor X - deductible, given that X exceeds `low`.
struct Modified {
  std::shared_ptr<const BaseLaw> base;
  double factor;
  double deductible;
  double low;
  double mass;  ///< P(X > low).
};

double survival(const Modified& claim, double x);
double stop_loss(const Modified& claim, double x);
double moment(const Modified& claim, int order);
Extent extent(const Modified& claim);

/// The same, given also that it stays below `limit`.
struct BelowLimit {
  Modified whole;
  double limit;
  double beyond;  ///< The chance that the whole does not.
};

inline double survival(const BelowLimit& claim, double x) {
  return (survival(claim.whole, x) - claim.beyond) / (1 - claim.beyond);
}

inline Extent extent(const BelowLimit& claim) {
  return {.low = extent(claim.whole).low,
          .high = claim.limit,
          .mgf_limit = infinity,
          .noise = 1e-13 * claim.beyond / (1 - claim.beyond)};
}

}  // namespace cramer
