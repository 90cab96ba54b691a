#pragma once

#include "model/severities/family.hpp"

namespace cramer {

/// expm1(t x)/expm1(t), which is x at t = 0. Every special case of the MBBEFD class is such a limit.
inline double exponential_ramp(double t, double x) {
  if (t == 0) return x;
  return t > 30 ? std::exp(t * (x - 1)) * std::expm1(-t * x) / std::expm1(-t)
                : std::expm1(t * x) / std::expm1(t);
}

/// The continuous part of an MBBEFD law (see mbbefd_law.hpp): the losses short of a total one or, in the
/// unlimited form, all of them. In units of `scale`, Bernegger's (3.6) is 1/(1 + (g - 1) ramp(-ln b, x)).
struct MbbefdBody {
  double log_b;
  double g_less_one;
  double scale;
  bool unlimited;
};

inline double survival(const MbbefdBody& claim, double x) {
  const double share = x / claim.scale;
  const double whole = 1 / (1 + claim.g_less_one * exponential_ramp(-claim.log_b, share));
  return claim.unlimited ? whole : whole * exponential_ramp(claim.log_b, 1 - share);
}

inline Extent extent(const MbbefdBody& claim) {
  if (claim.unlimited) return {.mgf_limit = -claim.log_b / claim.scale};
  return {.high = claim.scale, .mgf_limit = infinity};
}

}  // namespace cramer
