#pragma once

#include <span>
#include <vector>

#include "inference/regression/design.hpp"

// The linear algebra of regression. Eigen does the work, and its headers stay behind this one.
namespace cramer {

using Vector = std::vector<double>;

/// A square matrix.
struct Matrix {
  std::size_t size = 0;
  Vector cells;

  Matrix() = default;
  explicit Matrix(std::size_t order, double diagonal = 0);

  double& operator()(std::size_t row, std::size_t column) { return cells[column * size + row]; }
  double operator()(std::size_t row, std::size_t column) const { return cells[column * size + row]; }

  [[nodiscard]] Matrix transposed() const;
};

double dot(std::span<const double> left, std::span<const double> right);
Vector plus(Vector left, std::span<const double> right, double factor = 1);
Matrix plus(Matrix left, const Matrix& right, double factor = 1);
Vector operator*(const Matrix& matrix, const Vector& vector);
Matrix operator*(const Matrix& left, const Matrix& right);

/// Adds `factor` times left right'.
void add_outer(Matrix& matrix, const Vector& left, const Vector& right, double factor);

/// Not finite if there is none.
Matrix inverse(const Matrix& matrix);
double log_determinant(const Matrix& matrix);

/// R with R R' equal to a symmetric matrix, whose negative eigenvalues count as 0.
struct SymmetricRoot {
  Matrix root;
  double least_share;  ///< The least eigenvalue over the greatest, once the diagonal is scaled to 1.
};
SymmetricRoot symmetric_root(const Matrix& matrix);

/// Takes the coefficients of `design.less(means)` to those of the design. Only the intercept differs: it
/// gives back what the means took. Without means it is the identity.
Matrix uncentring(const Design& design, std::span<const double> means);

/// X' W X and X' z.
struct NormalEquations {
  Matrix gram;
  Vector moments;
};
NormalEquations normal_equations(const Design& design, std::span<const double> weights,
                                 std::span<const double> scores);

/// The first column that earlier ones explain, after those that do. Empty if the matrix has full rank.
std::vector<std::size_t> dependent_columns(const Matrix& gram);

}  // namespace cramer
