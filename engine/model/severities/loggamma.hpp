#pragma once

#include <cmath>
#include <string_view>

#include "model/severities/family.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

/// ln X is gamma with this shape and rate, so X is above 1.
struct Loggamma {
  double shapelog;
  double ratelog;

  static constexpr std::string_view name = "loggamma";
  static Loggamma read(const auto& keys) {
    keys.allow({"family", "shapelog", "ratelog"});
    const Loggamma claim{keys.between("shapelog", 0.02, 1e6), keys.between("ratelog", 0.02, 1e6)};
    if (claim.shapelog > 200 * claim.ratelog)
      keys.fail("ratelog", "shapelog/ratelog is the mean of the logarithm, and it is above 200.",
                "Give the rate of the gamma law, not its scale.");
    return claim;
  }
};

inline double survival(const Loggamma& claim, double x) {
  return gamma_upper(claim.shapelog, claim.ratelog * std::log(x));
}

inline double moment(const Loggamma& claim, int order) {
  return std::exp(-claim.shapelog * std::log1p(-order / claim.ratelog));
}

/// Weighted by x, the law is loggamma again, with a rate that is less by 1.
inline double stop_loss(const Loggamma& claim, double x) {
  return moment(claim, 1) * survival(Loggamma{claim.shapelog, claim.ratelog - 1}, x) - x * survival(claim, x);
}

inline Extent extent(const Loggamma& claim) { return {.low = 1, .moment_limit = claim.ratelog}; }

}  // namespace cramer
