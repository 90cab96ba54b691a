#pragma once

#include <optional>

#include "kernels/years/small_claims.hpp"
#include "model/sampling/pieces.hpp"

namespace cramer {

/// A bounded law as one cubic in each of its equally likely cells.
struct CellTable {
  std::vector<kernels::ClaimCell> cells;

  /// The root mean square of the gap between a drawn claim and the true one, over the claims' standard
  /// deviation. The mean is exact, and the variance is short by the square of this share.
  double error;
};

/// Fits by least squares to the ascending pieces of a continuous law. Empty if cubics cannot follow it.
std::optional<CellTable> fit_cells(std::span<const kernels::Piece> pieces);

}  // namespace cramer
