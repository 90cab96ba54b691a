// The state of the paths that are still running.
#if defined(CRAMER_KERNELS_LIVE_PATHS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#undef CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#else
#define CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#endif

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <bit>
#include <new>
#include <span>
#include <vector>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Columns of numbers with one entry for each live path. Finished paths are squeezed out, so lanes stay full;
/// the others keep their order. Entries past the end, up to a whole tile, hold stale but harmless values.
class LivePaths {
 public:
  LivePaths(std::size_t paths, std::size_t columns)
      : count_(paths),
        columns_(columns),
        stride_((paths + tile_width - 1) / tile_width * tile_width + 8),
        values_(hwy::AllocateAligned<double>(stride_ * columns)),
        finished_(stride_ / tile_width) {
    if (!values_) throw std::bad_alloc();
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  double* column(std::size_t index) { return values_.get() + index * stride_; }

  /// Sets a column from one value a path or, if there are none, to a common value.
  void fill(std::size_t index, double common, std::span<const double> each = {}) {
    double* to = column(index);
    for (std::size_t i = 0; i < stride_; i += lanes) store(splat(common), to + i);
    std::ranges::copy(each, to);
  }

  /// One bit for each path of the tile that starts at `first`.
  [[nodiscard]] std::uint32_t present(std::size_t first) const {
    return count_ - first >= tile_width ? ~0U : (1U << (count_ - first)) - 1;
  }

  void mark_finished(std::size_t first, std::uint32_t paths) { finished_[first / tile_width] |= paths; }

  void remove_finished() {
    std::size_t start = 0;
    while (start < count_ && (finished_[start / tile_width] & present(start)) == 0) start += tile_width;
    if (start >= count_) return;

    std::size_t kept = start;
    const std::size_t stride = stride_;
    double* const values = values_.get();
    const double* const end = values + columns_ * stride;
    for (std::size_t first = start; first < count_; first += tile_width) {
      const std::uint32_t live = ~finished_[first / tile_width] & present(first);
      finished_[first / tile_width] = 0;
      for (std::size_t at = 0; at < tile_width; at += lanes) {
        const std::uint32_t bits = (live >> at) & ((1U << lanes) - 1);
        if (bits == 0) continue;
        const Packer packer(bits);
        double* from = values + first + at;
        for (double* to = values + kept; to < end; from += stride, to += stride)
          store(packer(load(from)), to);
        kept += hwy::PopCount(bits);
      }
    }
    count_ = kept;
  }

 private:
  std::size_t count_;
  std::size_t columns_;
  std::size_t stride_;                          ///< The spare 8 keep columns from sharing cache sets.
  hwy::AlignedFreeUniquePtr<double[]> values_;  // NOLINT(modernize-avoid-c-arrays): Highway's type
  std::vector<std::uint32_t> finished_;
};

/// Removes the lowest set bit and returns its position.
HWY_INLINE std::size_t pop_lowest(std::uint32_t& bits) {
  const auto position = static_cast<std::size_t>(std::countr_zero(bits));
  bits &= bits - 1;
  return position;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
