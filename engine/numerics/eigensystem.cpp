#include "numerics/eigensystem.hpp"

#include <Eigen/Eigenvalues>

namespace cramer {

Eigensystem eigensystem(std::span<const double> entries, std::size_t size) {
  const auto order = static_cast<Eigen::Index>(size);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(entries.data(), order, order));
  const double* values = solver.eigenvalues().data();
  const double* vectors = solver.eigenvectors().data();
  return {{values, values + size}, {vectors, vectors + size * size}};
}

}  // namespace cramer
