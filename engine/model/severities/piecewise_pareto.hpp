#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string_view>
#include <vector>

#include "model/severities/family.hpp"
#include "numerics/range.hpp"

namespace cramer {

/// From each threshold t up to the next, the survival function falls like (t/x)^shape (Riegel 2018).
struct PiecewisePareto {
  struct Piece {
    double threshold;
    double shape;
    double tail;  ///< P(X > threshold).
  };
  std::vector<Piece> pieces;

  static constexpr std::string_view name = "piecewise_pareto";
  static PiecewisePareto read(const auto& keys) {
    keys.allow({"family", "thresholds", "shapes"});
    constexpr std::size_t most_pieces = 1000;
    const std::vector<double> thresholds = keys.numbers("thresholds", Range::positive(), most_pieces);
    const std::vector<double> shapes = keys.numbers("shapes", {0, 1e6}, most_pieces);
    if (shapes.size() != thresholds.size())
      keys.fail("shapes", "the two lists differ in length.", "Give one shape for each threshold.");
    if (std::ranges::adjacent_find(thresholds, std::greater_equal()) != thresholds.end())
      keys.fail("thresholds", "the thresholds do not rise.", "List them from the least loss upwards.");
    if (shapes.back() < 0.01)
      keys.fail("shapes", "the last shape is below 0.01, so the tail would never end.", "Raise it.");
    PiecewisePareto claim;
    for (std::size_t k = 0; k < shapes.size(); ++k)
      claim.pieces.push_back({thresholds[k], shapes[k], k == 0 ? 1 : claim.tail_at(thresholds[k])});
    return claim;
  }

  /// For x above the first threshold.
  [[nodiscard]] double tail_at(double x) const {
    const Piece& piece = std::ranges::upper_bound(pieces, x, {}, &Piece::threshold)[-1];
    return piece.tail * std::pow(piece.threshold / x, piece.shape);
  }

  /// The integral of y^(order - 1) P(X > y) from x on, for x at or above the first threshold.
  [[nodiscard]] double integral_from(double x, int order) const {
    double sum = 0;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const double low = std::max(x, pieces[k].threshold);
      const double high = k + 1 < pieces.size() ? pieces[k + 1].threshold : infinity;
      if (high <= low) continue;
      const double power = order - pieces[k].shape;
      const double span = std::log(high / low);
      sum += tail_at(low) * std::pow(low, order) * (power == 0 ? span : std::expm1(power * span) / power);
    }
    return sum;
  }
};

inline double survival(const PiecewisePareto& claim, double x) { return claim.tail_at(x); }

inline double moment(const PiecewisePareto& claim, int order) {
  const double least = claim.pieces.front().threshold;
  return std::pow(least, order) + order * claim.integral_from(least, order);
}

inline double stop_loss(const PiecewisePareto& claim, double x) { return claim.integral_from(x, 1); }

inline Extent extent(const PiecewisePareto& claim) {
  return {.low = claim.pieces.front().threshold, .moment_limit = claim.pieces.back().shape};
}

}  // namespace cramer
