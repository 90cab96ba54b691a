#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/sampling/edges.hpp"
#include "model/dependence/scores.hpp"
#include "model/portfolio.hpp"

namespace cramer {

/// A line's annual total, cut into cells whose probabilities are known. Given its cell, a candidate year has
/// the law that a year needs whose uniform falls in the same cell.
class TotalCells {
 public:
  TotalCells() = default;

  /// The pilot's totals, as many as a group has candidates, say where to cut. The probabilities come from the
  /// line's law alone. With `closely`, scores and totals meet by rank in every cell.
  TotalCells(const Line& line, std::vector<double> pilot, const Scores& scores, std::size_t dimension,
             bool closely);

  /// Gives each score the next candidate of its cell. A cell that runs out starts again.
  void match(std::span<const double> scores, std::span<const double> totals,
             std::span<std::uint32_t> picks) const;

  /// True if a tenth of the probability or more lies in one cell that is no atom.
  [[nodiscard]] bool is_coarse() const { return coarse_; }

 private:
  kernels::Edges totals_;
  kernels::Edges scores_;
  /// For each cell, whether it is wide for its place in the tail. Its scores and totals then meet by rank.
  std::vector<std::uint8_t> ranked_;
  bool coarse_ = false;
};

}  // namespace cramer
