#pragma once

#include <functional>

#include "inference/severity/loss_sample.hpp"

namespace cramer {

/// -ln P(X > x) of some law, give or take a constant.
using Depth = std::function<double(double)>;

/// How far a law, given a loss above the floor, lies from the product-limit estimate. Both stop at the
/// largest recorded loss if that is censored.
struct Distances {
  double anderson_darling = not_a_number;
  double kolmogorov_smirnov = not_a_number;
};

Distances distances(const LossSample& sample, const Depth& depth);

}  // namespace cramer
