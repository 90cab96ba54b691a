// Sorts a few values in each lane, without branches.
#if defined(CRAMER_KERNELS_SORTING_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_SORTING_INL_HPP
#undef CRAMER_KERNELS_SORTING_INL_HPP
#else
#define CRAMER_KERNELS_SORTING_INL_HPP
#endif

#include <utility>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Calls `compare(i, j)` for each comparison of Batcher's odd-even merge sort of n values.
template <class Compare>
constexpr void for_each_comparison(std::size_t n, Compare compare) {
  for (std::size_t p = 1; p < n; p *= 2) {
    for (std::size_t k = p; k >= 1; k /= 2) {
      for (std::size_t j = k % p; j + k < n; j += 2 * k) {
        for (std::size_t i = j; i < j + k && i + k < n; ++i) {
          if (i / (2 * p) == (i + k) / (2 * p)) compare(i, i + k);
        }
      }
    }
  }
}

constexpr std::size_t count_comparisons(std::size_t n) {
  std::size_t count = 0;
  for_each_comparison(n, [&](std::size_t, std::size_t) { ++count; });
  return count;
}

template <std::size_t N>
inline constexpr auto sorting_network = [] {
  std::array<std::array<std::size_t, 2>, count_comparisons(N)> pairs{};
  std::size_t count = 0;
  for_each_comparison(N, [&](std::size_t i, std::size_t j) { pairs.at(count++) = {i, j}; });
  return pairs;
}();

template <class Vector>
HWY_INLINE void order(Vector& low, Vector& high) {
  const Vector least = hn::Min(low, high);
  high = hn::Max(low, high);
  low = least;
}

template <class Vector, std::size_t N, std::size_t... Step>
HWY_INLINE void apply_network(std::array<Vector, N>& values, std::index_sequence<Step...> /*steps*/) {
  (order(values[sorting_network<N>[Step][0]], values[sorting_network<N>[Step][1]]), ...);
}

template <class Vector, std::size_t N>
HWY_INLINE void sort_lanes(std::array<Vector, N>& values) {
  apply_network(values, std::make_index_sequence<count_comparisons(N)>());
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
