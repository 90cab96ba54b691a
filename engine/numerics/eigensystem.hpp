#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace cramer {

/// The eigenvalues of a symmetric matrix in rising order, and its unit eigenvectors one after another.
struct Eigensystem {
  std::vector<double> values;
  std::vector<double> vectors;
};

/// Reads the lower triangle of a matrix that is stored column by column. Eigen's solver is slow to compile,
/// so every caller shares this copy.
Eigensystem eigensystem(std::span<const double> entries, std::size_t size);

}  // namespace cramer
