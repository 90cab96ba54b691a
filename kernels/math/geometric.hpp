#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "kernels/simd.hpp"

namespace cramer::kernels {

/// first ratio^i, with |ratio| <= 1. It is negligible from i = life on.
struct GeometricSequence {
  std::complex<double> first;
  std::complex<double> ratio;
  std::size_t life;
};

/// For each i: the sum of the terms' real parts, and a bound on the sum of their sizes.
struct GeometricSums {
  std::vector<double> values;
  std::vector<double> sizes;
};

/// The first `count` sums. It is fastest if neighbours have similar lives. Lanes run along i, so each sum has
/// the same order on every target.
GeometricSums sum_geometric(const Simd& simd, std::span<const GeometricSequence> sequences,
                            std::size_t count);

}  // namespace cramer::kernels
