// The state of the paths that are still running.
#if defined(CRAMER_KERNELS_LIVE_PATHS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#undef CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#else
#define CRAMER_KERNELS_LIVE_PATHS_INL_HPP
#endif

#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/buffer.hpp"
#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// What a path starts with: its own value or, if there are none, a common one.
struct Start {
  double common = 0;
  std::vector<double> each{};
};

/// Columns of numbers with one entry for each live path, visited tile by tile in sweeps. Finished paths are
/// squeezed out, so lanes stay full; the others keep their order. The first sweep makes each tile just behind
/// the survivors so far, so paths that end at once never leave the first cache. Entries past the end, up to a
/// whole tile, hold stale but harmless values.
class LivePaths {
 public:
  LivePaths(std::size_t paths, std::size_t most_columns)
      : count_(paths),
        stride_(whole_tiles(paths) + 8),
        most_columns_(most_columns),
        values_(stride_ * most_columns) {
    starts_.reserve(most_columns);
  }

  /// A column, as `here` finds it.
  struct Column {
    double* first = nullptr;
    std::size_t mask = 0;  ///< Of a tile's position: all ones, or 0 if one tile serves all.
  };

  Column add_column(Start start = {}) {
    starts_.push_back(std::move(start));
    return {values_.data() + (starts_.size() - 1) * stride_, ~std::size_t{0}};
  }

  /// A column that is only read. If all paths share its value, it costs nothing to keep.
  Column add_constant(Start start) {
    if (!start.each.empty()) return add_column(std::move(start));
    double* tile = values_.data() + (most_columns_ - ++shared_) * stride_;
    std::fill_n(tile, tile_width, start.common);
    return {tile, 0};
  }

  /// Moves on to the next tile, without the paths of this one that have finished. False when none is left.
  HWY_INLINE bool next() {
    keep(present_ & ~finished_);
    if (passed_ >= count_) {
      count_ = std::exchange(kept_, 0);
      passed_ = 0;
      ++sweep_;
      if (count_ == 0) return false;
    }
    const std::size_t size = std::min(count_ - passed_, tile_width);
    present_ = ~0U >> (tile_width - size);
    finished_ = 0;
    at_ = sweep_ == 0 ? whole_tiles(kept_) : passed_;
    if (sweep_ == 0) start_tile(size);
    passed_ += tile_width;
    return true;
  }

  [[nodiscard]] double* here(Column column) const { return column.first + (at_ & column.mask); }
  [[nodiscard]] std::size_t sweep() const { return sweep_; }

  /// How many paths of this sweep came before the tile.
  [[nodiscard]] std::size_t position() const { return passed_ - tile_width; }

  /// One bit for each path of the tile.
  [[nodiscard]] std::uint32_t present() const { return present_; }
  void finish(std::uint32_t paths) { finished_ |= paths; }

 private:
  HWY_INLINE void start_tile(std::size_t size) {
    double* to = values_.data() + at_;
    for (const Start& start : starts_) {
      const Reals common = splat(start.common);
      for (std::size_t i = 0; i < tile_width; i += lanes) store(common, to + i);
      if (!start.each.empty()) std::copy_n(&start.each[passed_], size, to);
      to += stride_;
    }
  }

  HWY_INLINE void keep(std::uint32_t paths) {
    const std::size_t first = kept_;
    kept_ += hwy::PopCount(paths);
    if (paths == 0 || (paths == present_ && first == at_)) return;
    constexpr std::size_t vectors = tile_width / lanes;
    std::array<Packer, vectors> packers;
    std::array<std::size_t, vectors> places;
    for (std::size_t v = 0, place = first; v < vectors; ++v) {
      const std::uint32_t bits = (paths >> (v * lanes)) & ((1U << lanes) - 1);
      packers[v] = Packer(bits);
      places[v] = std::exchange(place, place + hwy::PopCount(bits));
    }
    const std::size_t stride = stride_;
    const std::size_t from = at_;
    double* column = values_.data();
    for (const double* end = column + starts_.size() * stride; column < end; column += stride) {
      std::array<Reals, vectors> packed;
      for (std::size_t v = 0; v < vectors; ++v) packed[v] = packers[v](load(column + from + v * lanes));
      for (std::size_t v = 0; v < vectors; ++v) store(packed[v], column + places[v]);
    }
  }

  std::size_t count_;   ///< Paths in this sweep.
  std::size_t stride_;  ///< The spare 8 keep columns from sharing cache sets.
  std::size_t most_columns_;
  Buffer<double> values_;
  std::vector<Start> starts_;  ///< Of the first columns, which move with their paths.
  std::size_t shared_ = 0;     ///< The last columns, of one tile each.
  std::size_t sweep_ = 0;
  std::size_t passed_ = 0;
  std::size_t kept_ = 0;
  std::size_t at_ = 0;
  std::uint32_t present_ = 0;
  std::uint32_t finished_ = 0;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
