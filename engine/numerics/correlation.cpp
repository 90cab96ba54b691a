#include "numerics/correlation.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "monitor/monitor.hpp"
#include "numerics/eigensystem.hpp"

namespace cramer {
namespace {

using Matrix = Eigen::MatrixXd;

Matrix dense(const SymmetricMatrix& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.size);
  return Eigen::Map<const Matrix>(matrix.entries.data(), size, size);
}

SymmetricMatrix plain(const Matrix& matrix) {
  const Matrix even = (matrix + matrix.transpose()) / 2;
  return {static_cast<std::size_t>(even.rows()), {even.data(), even.data() + even.size()}};
}

/// The matrix with its positive eigenvalues raised to a power, and the others 0.
Matrix positive_part(const Matrix& matrix, double power) {
  const auto size = static_cast<std::size_t>(matrix.rows());
  const Eigensystem system = eigensystem({matrix.data(), size * size}, size);
  const Matrix axes = Eigen::Map<const Matrix>(system.vectors.data(), matrix.rows(), matrix.cols());
  const double rounding = 1e-14 * static_cast<double>(matrix.rows());
  Matrix scaled = axes;
  for (Eigen::Index k = 0; k < matrix.cols(); ++k) {
    const double value = system.values[static_cast<std::size_t>(k)];
    scaled.col(k) *= value > rounding ? std::pow(value, power) : 0;
  }
  // A lazy product adds in one order, whatever the processor's caches.
  return scaled.lazyProduct(axes.transpose());
}

}  // namespace

double least_eigenvalue(const SymmetricMatrix& matrix) {
  return eigensystem(matrix.entries, matrix.size).values.front();
}

SymmetricMatrix square_root(const SymmetricMatrix& matrix) {
  return plain(positive_part(dense(matrix), 0.5));
}

SymmetricMatrix nearest_correlation(const SymmetricMatrix& matrix) {
  const double most_steps = std::clamp(1e9 / std::pow(static_cast<double>(matrix.size), 3), 1.0, 2000.0);
  // Dykstra's correction leaves the entries off the diagonal as they were given.
  Matrix shifted = dense(matrix);
  Matrix near = shifted;
  for (int step = 0; step < most_steps; ++step) {
    heed_stop();
    near = positive_part(shifted, 1);
    const Eigen::VectorXd gaps = 1 - near.diagonal().array();
    if (gaps.cwiseAbs().maxCoeff() < 1e-10) break;
    shifted.diagonal() += gaps;
  }
  const Eigen::VectorXd scales = near.diagonal().cwiseSqrt().cwiseInverse();
  return plain(scales.asDiagonal() * near * scales.asDiagonal());
}

}  // namespace cramer
