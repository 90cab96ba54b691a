#pragma once

#include "model/treaties/layer.hpp"

namespace cramer {

/// True if two layers on the same lines pay the same for any claims.
inline bool pay_alike(const Layer& a, const Layer& b) {
  return a.has_subject_of(b) && a.annual == b.annual && a.stage == b.stage;
}

/// How far apart their payments can lie in a year that costs either of them up to `loss`. That is tried on
/// years of equal claims, of each size at which a term bends, and of up to one more than it takes to make
/// that loss.
double greatest_gap(const Layer& a, const Layer& b, double loss);

}  // namespace cramer
