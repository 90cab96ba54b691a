// Orders years by their number of claims, so that the lanes of a tile finish together.
#if defined(CRAMER_KERNELS_YEAR_ORDER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_YEAR_ORDER_INL_HPP
#undef CRAMER_KERNELS_YEAR_ORDER_INL_HPP
#else
#define CRAMER_KERNELS_YEAR_ORDER_INL_HPP
#endif

#include <algorithm>
#include <numeric>

#include "kernels/buffer.hpp"
#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

enum class EmptyYears : std::uint8_t { dropped, kept };

/// Years by rising number of claims, to within 3%. Those with a negative number are left out. The order is
/// the same on every target.
class YearOrder {
 public:
  YearOrder(std::span<const double> claims, EmptyYears empty)
      : left_(claims.size()),
        room_(whole_tiles(left_) + tile_width),
        store_(4 * room_),
        rest_{store_.data(), store_.data() + room_},
        sorted_{store_.data() + 2 * room_, store_.data() + 3 * room_} {
    std::ranges::copy(claims, rest_.totals);
    std::fill_n(rest_.totals + left_, lanes, absent);
    // While the smallest number is a common one, a pass in vectors takes it out.
    std::size_t before = left_;
    drop_years_below(empty == EmptyYears::kept ? 0 : 1);
    if (empty == EmptyYears::kept) take_years_with(0);
    for (double least = 1; left_ > tile_width && 16 * (before - left_) >= before; ++least) {
      before = left_;
      take_years_with(least);
    }
    sort_the_rest();
    std::fill_n(sorted_.years + count_, tile_width, 0.0);
    std::fill_n(sorted_.totals + count_, tile_width, 0.0);
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Followed by a tile of zeros.
  [[nodiscard]] const double* totals() const { return sorted_.totals; }

  /// Fills whole tiles, and pads them with year 0.
  void write_years(std::span<std::uint64_t> years) const {
    for (std::size_t i = 0; i < years.size(); i += lanes) store(bits_of(load(sorted_.years + i)), &years[i]);
  }

 private:
  static constexpr double absent = -1;  ///< Pads the last vector.

  struct Columns {
    double* years;  ///< The bits of their numbers.
    double* totals;

    /// Returns how many of the lanes it has put at `at`.
    [[nodiscard]] HWY_INLINE std::size_t put(std::size_t at, Mask wanted, Reals year, Reals total) const {
      const std::uint32_t bits = mask_bits(wanted);
      const Packer packer(bits);
      store(packer(year), years + at);
      store(packer(total), totals + at);
      return hwy::PopCount(bits);
    }
  };

  void drop_years_below(double claims) {
    const Columns rest = rest_;
    std::size_t kept = 0;
    Words year = hn::Iota(word_tag, 0);
    for (std::size_t i = 0, end = left_; i < end; i += lanes, year = year + splat_word(lanes)) {
      const Reals total = load(rest.totals + i);
      kept += rest.put(kept, total >= splat(claims), from_bits(year), total);
    }
    left_ = kept;
  }

  void take_years_with(double claims) {
    const Columns rest = rest_;
    const Columns sorted = sorted_;
    store(splat(absent), rest.totals + left_);
    std::size_t kept = 0;
    std::size_t count = count_;
    for (std::size_t i = 0, end = left_; i < end; i += lanes) {
      const Reals year = load(rest.years + i);
      const Reals total = load(rest.totals + i);
      count += sorted.put(count, total == splat(claims), year, total);
      kept += rest.put(kept, total > splat(claims), year, total);
    }
    left_ = kept;
    count_ = count;
  }

  /// A counting sort on the leading bits. What fits in one tile needs no order.
  void sort_the_rest() {
    if (left_ <= tile_width) {
      std::copy_n(rest_.years, left_, sorted_.years + count_);
      std::copy_n(rest_.totals, left_, sorted_.totals + count_);
    } else {
      constexpr std::size_t ranks = 1024;
      const auto rank = [&](std::size_t i) {
        return std::min<std::uint64_t>(
            (std::bit_cast<std::uint64_t>(rest_.totals[i]) - std::bit_cast<std::uint64_t>(1.0)) >> 47,
            ranks - 1);
      };
      std::array<std::uint32_t, ranks + 1> starts{};
      for (std::size_t i = 0; i < left_; ++i) ++starts[rank(i) + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      for (std::size_t i = 0; i < left_; ++i) {
        const std::size_t to = count_ + starts[rank(i)]++;
        sorted_.years[to] = rest_.years[i];
        sorted_.totals[to] = rest_.totals[i];
      }
    }
    count_ += left_;
  }

  std::size_t left_;  ///< Years in `rest_`.
  std::size_t count_ = 0;
  std::size_t room_;
  Buffer<double> store_;
  Columns rest_;
  Columns sorted_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
