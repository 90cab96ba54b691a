#include "model/sampling/claim_cells.hpp"

#include <algorithm>
#include <cmath>

#include "model/sampling/piece_nodes.hpp"

namespace cramer {
namespace {

using kernels::claim_cells;
using Cubic = std::array<double, 4>;

/// The greatest `CellTable::error`, at which the variance is short by a millionth.
constexpr double greatest_error = 1e-3;

/// A cell's claims are also right to this share of their own size, so that a law over many decades keeps its
/// low ones. The first few cells are exempt: the inverse of a distribution function is singular at 0.
constexpr double greatest_cell_error = 1e-4;
constexpr std::size_t singular_cells = 4;

/// Legendre's polynomials on [1, 2]. That of degree k has the mean square 1/(2k + 1).
constexpr std::array<Cubic, 4> legendre{{{1, 0, 0, 0}, {-3, 2, 0, 0}, {13, -18, 6, 0}, {-63, 132, -90, 20}}};

/// A quadrature node of one cell.
struct CellNode {
  double place;
  double weight;
  double amount;
};

std::vector<std::vector<CellNode>> nodes_by_cell(std::span<const kernels::Piece> pieces) {
  double total = 0;
  for (const kernels::Piece& piece : pieces) total += piece.mass;
  std::vector<std::vector<CellNode>> cells(claim_cells);
  double start = 0;  // In cells.
  for (const kernels::Piece& piece : pieces) {
    const double width = piece.mass / total * claim_cells;
    const double end = std::min<double>(start + width, claim_cells);
    for (double low = start; low < end;) {
      const double cell = std::floor(low);
      const double high = std::min(cell + 1, end);
      for (const auto [place, weight] : gauss_nodes()) {
        const double at = low + (high - low) * place;
        const double amount = polynomial_at(piece.coefficients, std::min((at - start) / width, 1.0));
        cells[static_cast<std::size_t>(cell)].push_back({1 + at - cell, (high - low) * weight, amount});
      }
      low = high;
    }
    start = end;
  }
  return cells;
}

/// It is at an end, or at a root of the slope.
double least_in_cell(const Cubic& cubic) {
  const auto [constant, linear, quadratic, third] = cubic;
  double least = std::min(polynomial_at(cubic, 1), polynomial_at(cubic, 2));
  const double q = -quadratic - std::copysign(std::sqrt(square(quadratic) - 3 * third * linear), quadratic);
  for (const double place : {q / (3 * third), linear / q}) {
    if (place > 1 && place < 2) least = std::min(least, polynomial_at(cubic, place));
  }
  return least;
}

struct CellFit {
  Cubic cubic{};
  double mean = 0;
  double mean_square_error = 0;
};

CellFit fit_cell(std::span<const CellNode> nodes) {
  CellFit fit;
  for (const CellNode& node : nodes) fit.mean += node.weight * node.amount;
  for (std::size_t degree = 1; degree < legendre.size(); ++degree) {
    double projection = 0;
    for (const CellNode& node : nodes)
      projection += node.weight * (node.amount - fit.mean) * polynomial_at(legendre.at(degree), node.place);
    for (std::size_t k = 0; k <= degree; ++k)
      fit.cubic.at(k) += static_cast<double>(2 * degree + 1) * projection * legendre.at(degree).at(k);
  }
  // A claim must stay positive. Flattening the cubic keeps its mean.
  const double dip = -least_in_cell(fit.cubic);
  const double deepest = (1 - 1e-8) * fit.mean;
  for (double& coefficient : fit.cubic) coefficient *= dip > deepest ? deepest / dip : 1;
  fit.cubic.front() += fit.mean;
  for (const CellNode& node : nodes)
    fit.mean_square_error += node.weight * square(node.amount - polynomial_at(fit.cubic, node.place));
  return fit;
}

}  // namespace

std::optional<CellTable> fit_cells(std::span<const kernels::Piece> pieces) {
  const std::vector<std::vector<CellNode>> nodes = nodes_by_cell(pieces);
  CellTable table{{}, 0};
  double mean = 0;
  double squared_error = 0;
  for (const std::vector<CellNode>& cell : nodes) {
    const CellFit fit = fit_cell(cell);
    const bool close = std::sqrt(fit.mean_square_error) < greatest_cell_error * fit.mean;
    if (!close && table.cells.size() >= singular_cells) return std::nullopt;
    table.cells.push_back({fit.cubic});
    mean += fit.mean / claim_cells;
    squared_error += fit.mean_square_error;
  }
  double squared_deviation = 0;
  for (const std::vector<CellNode>& cell : nodes) {
    for (const CellNode& node : cell) squared_deviation += node.weight * square(node.amount - mean);
  }
  table.error = std::sqrt(squared_error / squared_deviation);
  if (!(table.error <= greatest_error && std::isfinite(squared_deviation))) return std::nullopt;
  return table;
}

}  // namespace cramer
