#include "kernels/sampling/edges.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

namespace cramer::kernels {
namespace {

constexpr int slot_bits = 12;

std::uint64_t bits_of(double x) { return std::bit_cast<std::uint64_t>(x); }

}  // namespace

std::size_t Edges::Slots::operator()(double value) const {
  // Positive numbers are in the order of their bits, and a negative one has a negative word.
  const auto word = [](double x) { return std::bit_cast<std::int64_t>(x); };
  return static_cast<std::size_t>(std::min(std::max(word(value - origin), word(least)), word(greatest)) -
                                  word(least)) >>
         shift;
}

Edges::Edges(std::vector<double> points) : points_(std::move(points)) {
  const auto first = std::ranges::upper_bound(points_, -1e300);
  const auto last = std::ranges::upper_bound(points_, 1e300);
  if (last - first > 1 && *first < last[-1]) {
    const double margin = std::max(first[(last - first) / 2] - *first, 1e-9 * (last[-1] - *first)) / 8;
    slots_ = {*first - margin, margin, last[-1] - *first + margin, 0};
    slots_.shift =
        std::max(static_cast<int>(std::bit_width(bits_of(slots_.greatest) - bits_of(margin))) - slot_bits, 0);
  }
  guide_.resize((std::size_t{1} << slot_bits) + 1);
  for (const double point : points_) ++guide_[slots_(point) + 1];
  reach_ = std::bit_ceil(std::size_t{std::ranges::max(guide_)} + 1);
  std::partial_sum(guide_.begin(), guide_.end(), guide_.begin());
  points_.resize(points_.size() + reach_, std::numeric_limits<double>::infinity());
}

// Each step of the bisection is a pass of its own, without a branch, so that the loads overlap.
void Edges::locate(std::span<const double> values, std::span<std::uint32_t> cells) const {
  constexpr std::size_t run = 256;
  const Slots slots = slots_;
  const std::uint32_t* guide = guide_.data();
  for (std::size_t first = 0; first < values.size(); first += run) {
    const std::size_t end = std::min(first + run, values.size());
    for (std::size_t i = first; i < end; ++i) cells[i] = guide[slots(values[i])];
    for (auto half = static_cast<std::uint32_t>(reach_ / 2); half > 0; half /= 2) {
      const double* points = points_.data() + (half - 1);
      for (std::size_t i = first; i < end; ++i)
        cells[i] += half & -static_cast<std::uint32_t>(values[i] > points[cells[i]]);
    }
  }
}

}  // namespace cramer::kernels
