// The vector types that all kernels share. Like every -inl header, compiled once for each target.
#if defined(CRAMER_KERNELS_VECTORS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_VECTORS_INL_HPP
#undef CRAMER_KERNELS_VECTORS_INL_HPP
#else
#define CRAMER_KERNELS_VECTORS_INL_HPP
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

// A lambda does not inherit the target of the code around it.
#undef CRAMER_LAMBDA
#define CRAMER_LAMBDA HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Reals = hn::Vec<hn::ScalableTag<double>>;
using Words = hn::Vec<hn::ScalableTag<std::uint64_t>>;
using Indices = hn::Vec<hn::ScalableTag<std::int64_t>>;
using Mask = hn::Mask<hn::ScalableTag<double>>;

inline constexpr hn::ScalableTag<double> real_tag;
inline constexpr hn::ScalableTag<std::uint64_t> word_tag;
inline constexpr hn::ScalableTag<std::int64_t> index_tag;

inline constexpr std::size_t lanes = hn::MaxLanes(real_tag);

/// Paths handled together. It is the same on every target, so the order of events is too.
inline constexpr std::size_t tile_width = 32;

constexpr std::size_t whole_tiles(std::size_t count) {
  return (count + tile_width - 1) / tile_width * tile_width;
}

/// `Rows` values for each path of a tile, row by row.
template <class T, std::size_t Rows = 1>
struct alignas(64) Tile {
  std::array<T, Rows * tile_width> values;

  T* row(std::size_t k = 0) { return values.data() + k * tile_width; }
  [[nodiscard]] const T* row(std::size_t k = 0) const { return values.data() + k * tile_width; }
};

HWY_INLINE Reals splat(double x) { return hn::Set(real_tag, x); }
HWY_INLINE Words splat_word(std::uint64_t x) { return hn::Set(word_tag, x); }
HWY_INLINE Reals load(const double* from) { return hn::LoadU(real_tag, from); }
HWY_INLINE Words load(const std::uint64_t* from) { return hn::LoadU(word_tag, from); }
HWY_INLINE void store(Reals x, double* to) { hn::StoreU(x, real_tag, to); }
HWY_INLINE void store(Words x, std::uint64_t* to) { hn::StoreU(x, word_tag, to); }
HWY_INLINE Words bits_of(Reals x) { return hn::BitCast(word_tag, x); }
HWY_INLINE Reals from_bits(Words x) { return hn::BitCast(real_tag, x); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(real_tag, mask); }

/// The greatest of a tile of counts.
HWY_INLINE std::size_t most_of(const double* counts) {
  Reals most = splat(0);
  for (std::size_t i = 0; i < tile_width; i += lanes) most = hn::Max(most, load(counts + i));
  return static_cast<std::size_t>(hn::GetLane(hn::MaxOfLanes(real_tag, most)));
}

/// Bit i is set where lane i is true.
HWY_INLINE std::uint32_t mask_bits(Mask mask) {
  std::array<std::uint8_t, 8> bytes;
  hn::StoreMaskBits(real_tag, mask, bytes.data());
  return bytes[0];
}

/// Removes the lowest set bit and returns its position.
HWY_INLINE std::size_t pop_lowest(std::uint32_t& bits) {
  const auto position = static_cast<std::size_t>(std::countr_zero(bits));
  bits &= bits - 1;
  return position;
}

/// Moves the lanes whose bits are set to the front. Highway's `Compress` does the same, but g++ 12 copies its
/// table to the stack at every call.
class Packer {
 public:
  Packer() = default;
  explicit Packer(std::uint32_t bits) : bits_(bits) {}

  HWY_INLINE Reals operator()(Reals x) const { return permute(x, packings[bits_]); }

  /// Moves the front lanes back to those whose bits are set.
  [[nodiscard]] HWY_INLINE Reals undo(Reals x) const { return permute(x, spreadings[bits_]); }

 private:
  using Order = std::array<std::int64_t, lanes>;
  using Orders = std::array<Order, std::size_t{1} << lanes>;

  static HWY_INLINE Reals permute(Reals x, const Order& order) {
    return hn::TableLookupLanes(x, hn::SetTableIndices(real_tag, order.data()));
  }

  static constexpr auto make_orders = [](bool packing) {
    Orders all{};
    for (std::size_t bits = 0; bits < all.size(); ++bits) {
      for (std::size_t lane = 0, kept = 0; lane < lanes; ++lane) {
        if ((bits >> lane & 1U) == 0) continue;
        all[bits][packing ? kept : lane] = static_cast<std::int64_t>(packing ? lane : kept);
        ++kept;
      }
    }
    return all;
  };
  alignas(64) static constexpr Orders packings = make_orders(true);
  alignas(64) static constexpr Orders spreadings = make_orders(false);

  std::size_t bits_ = 0;
};

/// `table[floor(position)]` in each lane, for positions in [0, 2^52).
HWY_INLINE Reals look_up(const double* table, Reals position) {
  const Reals magic = splat(0x1p52);
  const Words index = bits_of(hn::Floor(position) + magic) - bits_of(magic);
  return hn::GatherIndex(real_tag, table, hn::BitCast(index_tag, index));
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
