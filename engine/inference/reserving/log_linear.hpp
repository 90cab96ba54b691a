#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "inference/regression/glm.hpp"
#include "inference/reserving/chain_ladder.hpp"
#include "kernels/simd.hpp"

// Regression on the logarithms of a triangle, and the predictors of Doray (1997).
namespace cramer {

inline constexpr std::array<std::string_view, 8> reserve_predictors{"kremer",
                                                                    "simple_lognormal",
                                                                    "unbiased",
                                                                    "smearing",
                                                                    "smearing_approximation",
                                                                    "unbiased_as_printed",
                                                                    "smearing_as_printed",
                                                                    "smearing_approximation_as_printed"};

/// The rows of the known cells, then those of the future ones. Either origin and development effects, or
/// Zehnwirth's curve α + β ln j + γ j + ι (i + j - 2).
Design triangle_design(const Triangle& triangle, bool zehnwirth);

/// Many triangles are handled at once: an array holds its first value for each of them, then its second.
class LogLinear {
 public:
  /// All amounts are positive, and the design has full rank on them with a row to spare.
  LogLinear(const Triangle& triangle, const Design& design);

  struct Cell {
    std::vector<std::pair<std::size_t, double>> row;  ///< The columns that are not 0.
    std::size_t origin = 0;
    double log_mean = 0;  ///< x β.
    double leverage = 0;  ///< x (X'X)⁻¹ x'.
  };

  [[nodiscard]] const GlmFit& fit() const { return fit_; }
  [[nodiscard]] double variance() const { return fit_.dispersion(); }
  [[nodiscard]] const std::vector<Cell>& known() const { return known_; }
  [[nodiscard]] const std::vector<Cell>& future() const { return future_; }

  /// Each predictor's reserve from the logarithms of the known cells, for one origin or else for all.
  [[nodiscard]] Vector predict(const kernels::Simd& simd, Vector logs,
                               std::optional<std::size_t> origin = {}) const;

  /// The standard error of prediction under normal errors, from process and estimation, with σ taken as
  /// known.
  [[nodiscard]] double prediction_error(std::optional<std::size_t> origin) const;

 private:
  GlmFit fit_;
  std::vector<Cell> known_;
  std::vector<Cell> future_;
};

/// Adds `factor` times x β to a cell's values.
void add_predictor(const LogLinear::Cell& cell, const Vector& coefficients, double factor,
                   std::span<double> values);

/// A matrix times each of many vectors.
Vector times_each(const Matrix& matrix, std::span<const double> vectors);

}  // namespace cramer
