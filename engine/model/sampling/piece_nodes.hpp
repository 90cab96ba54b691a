#pragma once

#include <array>

#include "kernels/sampling/sampler.hpp"

// Integrals over the pieces of a tabulated law.
namespace cramer {

struct GaussNode {
  double place;
  double weight;
};

/// Gauss and Legendre's rule on [0, 1]. It is exact for the square of a piece.
const std::array<GaussNode, kernels::piece_terms>& gauss_nodes();

/// Constant term first.
template <std::size_t Terms>
double polynomial_at(const std::array<double, Terms>& coefficients, double x) {
  double value = 0;
  for (std::size_t k = Terms; k-- > 0;) value = value * x + coefficients[k];
  return value;
}

}  // namespace cramer
