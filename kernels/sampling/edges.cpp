#include "kernels/sampling/edges.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

namespace cramer::kernels {
namespace {

/// Bisects for several values at once and without a branch, so that their loads overlap. Gathers are slower.
template <std::size_t Count>
void bisect(std::span<const double> points, const double* values, std::uint32_t* cells) {
  std::array<const double*, Count> first;
  first.fill(points.data());
  for (std::size_t half = points.size() / 2; half > 0; half /= 2) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i)
      first[i] += half & -static_cast<std::size_t>(values[i] > first[i][half - 1]);
  }
  for (std::size_t i = 0; i < Count; ++i) cells[i] = static_cast<std::uint32_t>(first[i] - points.data());
}

}  // namespace

Edges::Edges(std::vector<double> points) : points_(std::move(points)) {
  points_.resize(std::bit_ceil(points_.size() + 1), std::numeric_limits<double>::infinity());
}

void Edges::locate(std::span<const double> values, std::span<std::uint32_t> cells) const {
  constexpr std::size_t together = 8;
  std::size_t i = 0;
  for (; i + together <= values.size(); i += together) bisect<together>(points_, &values[i], &cells[i]);
  for (; i < values.size(); ++i) bisect<1>(points_, &values[i], &cells[i]);
}

}  // namespace cramer::kernels
