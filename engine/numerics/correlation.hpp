#pragma once

#include <cstddef>
#include <vector>

namespace cramer {

/// A symmetric matrix, row by row.
struct SymmetricMatrix {
  std::size_t size = 0;
  std::vector<double> entries;

  [[nodiscard]] double operator()(std::size_t row, std::size_t column) const {
    return entries[row * size + column];
  }
};

double least_eigenvalue(const SymmetricMatrix& matrix);

/// The symmetric square root. Eigenvalues that are 0 to within rounding, or negative, count as 0.
SymmetricMatrix square_root(const SymmetricMatrix& matrix);

/// The positive semidefinite matrix with a unit diagonal that is nearest in the sum of squares, by Higham's
/// (2002) alternating projections. For some hundreds of rows they are cut short: it is then valid, and near.
SymmetricMatrix nearest_correlation(const SymmetricMatrix& matrix);

}  // namespace cramer
