#include "kernels/years/small_claims.hpp"

#include <algorithm>

#include "monitor/monitor.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/years/small_claims.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/years/year_order-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Sums the claims of a tile of years. Claim k of a year always takes the same bits of its stream.
class TileSummer {
 public:
  explicit TileSummer(const SmallClaimLaw& law) : law_(law) {}

  void sum(TileStreams streams, const double* counts) {
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      store(load(counts + i), left_.row() + i);
      store(splat(0), sums.row() + i);
      store(splat(0), largest.row() + i);
    }
    const bool in_cells = !law_.cells.empty();
    for (std::size_t words = in_cells ? (most_of(counts) + 1) / 2 : most_of(counts); words > 0;) {
      const std::size_t rows = std::min(words, words_per_run);
      words -= rows;
      stop_.spend(rows * tile_width);
      streams.draw(rows, words_.row());
      in_cells ? add_from_cells(rows) : add_exact(rows);
    }
  }

  Tile<double> sums;
  Tile<double> largest;

 private:
  static constexpr std::size_t words_per_run = 16;

  /// The claims that the bits from `Low` to `Low + 31` of these words stand for.
  template <int Low>
  static HWY_INLINE Reals claims_of(const ClaimCell* cells, const std::uint64_t* words) {
    static_assert(std::endian::native == std::endian::little);
    const auto* bytes = reinterpret_cast<const unsigned char*>(words);
    std::array<const double*, lanes> rows;
    for (std::size_t lane = 0; lane < lanes; ++lane)
      rows[lane] = cells[bytes[8 * lane + Low / 8 + 3]].coefficients.data();
    // The 24 bits lead the fraction of a number in [1, 2), and a further bit puts it in the middle of its
    // step.
    Words fraction = load(words);
    if constexpr (Low == 0) {
      fraction = hn::ShiftLeft<28>(fraction);
    } else {
      fraction = hn::ShiftRight<Low - 28>(fraction);
    }
    const Reals place = from_bits((fraction & splat_word(0xffffffULL << 28)) | bits_of(splat(1 + 0x1p-25)));
    auto [c0, c1, c2, c3] = load_columns(rows.data(), 0);
    return hn::MulAdd(hn::MulAdd(hn::MulAdd(c3, place, c2), place, c1), place, c0);
  }

  void add_from_cells(std::size_t rows) {
    const ClaimCell* cells = law_.cells.data();
    for (std::size_t k = 0; k < rows; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals left = load(left_.row() + i);
        const Reals first = hn::IfThenElseZero(left > splat(0), claims_of<0>(cells, words_.row(k) + i));
        const Reals second = hn::IfThenElseZero(left > splat(1), claims_of<32>(cells, words_.row(k) + i));
        store(left - splat(2), left_.row() + i);
        store(load(sums.row() + i) + (first + second), sums.row() + i);
        store(hn::Max(load(largest.row() + i), hn::Max(first, second)), largest.row() + i);
      }
    }
  }

  void add_exact(std::size_t rows) {
    sample(law_.exact, {words_.row(), rows * tile_width, claims_.row()});
    for (std::size_t k = 0; k < rows; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals left = load(left_.row() + i);
        const Reals claim = hn::IfThenElseZero(left > splat(0), load(claims_.row(k) + i));
        store(left - splat(1), left_.row() + i);
        store(load(sums.row() + i) + claim, sums.row() + i);
        store(hn::Max(load(largest.row() + i), claim), largest.row() + i);
      }
    }
  }

  Tile<std::uint64_t, words_per_run> words_;
  Tile<double, words_per_run> claims_;
  Tile<double> left_;  ///< Claims still to come; negative once a year has run out.
  const SmallClaimLaw& law_;
  StopMeter stop_;
};

HWY_INLINE Reals expanded_sum(const SumExpansion& law, Reals count, Reals z) {
  const Reals step = splat(1) / hn::Sqrt(count);
  Reals standard = splat(0);
  for (std::size_t k = SumExpansion::orders; k-- > 0;) {
    Reals term = splat(0);
    for (std::size_t power = k + 2; power-- > 0;) term = hn::MulAdd(term, z, splat(law.terms[k][power]));
    standard = hn::MulAdd(standard, step, term);
  }
  const Reals deviation =
      hn::Sqrt(hn::Max(hn::MulSub(count, splat(law.variance), splat(law.unit * law.unit / 12)), splat(0)));
  Reals above_least = hn::Max(hn::MulAdd(deviation, standard, count * splat(law.mean - law.least)), splat(0));
  if (law.unit > 0) above_least = hn::Floor(above_least / splat(law.unit) + splat(0.5)) * splat(law.unit);
  return hn::MulAdd(count, splat(law.least), above_least);
}

/// Draws the sums of the years with enough claims, and sets their counts to 0.
void draw_whole_sums(const SumExpansion& law, double threshold, PathRange years, std::span<double> counts,
                     SmallTotals totals) {
  Tile<std::uint64_t> words;
  Tile<double> values;
  for (std::size_t first = 0; first < years.count; first += tile_width) {
    const std::size_t size = std::min(tile_width, years.count - first);
    Tile<double> own{};
    std::copy_n(&counts[first], size, own.row());
    TileStreams(years.key, years.first + first).draw(1, words.row());
    transform(NormalSampler(), {words.row(), tile_width, values.row()});
    for (std::size_t i = 0; i < tile_width; i += lanes)
      store(expanded_sum(law, hn::Max(load(own.row() + i), splat(1)), load(values.row() + i)),
            values.row() + i);
    for (std::size_t i = 0, year = first; i < size; ++i, ++year) {
      if (counts[year] < law.least_count) continue;
      counts[year] = 0;
      totals.sums[year] = values.values[i];
      totals.pooled_sums[year] += values.values[i];
      totals.pooled_largest[year] = std::max(totals.pooled_largest[year], threshold);
    }
  }
}

void sum_small_claims(const SmallClaimLaw& law, PathRange years, std::span<double> counts,
                      SmallTotals totals) {
  std::ranges::fill(totals.sums, 0.0);
  if (law.expansion) draw_whole_sums(*law.expansion, law.threshold, years, counts, totals);
  const YearOrder order(counts, EmptyYears::dropped);
  const Buffer<std::uint64_t> sorted(whole_tiles(order.count()));
  order.write_years(sorted.span());
  TileSummer summer(law);
  for (std::size_t first = 0; first < order.count(); first += tile_width) {
    summer.sum(TileStreams(years.key, years.first, sorted.data() + first), order.totals() + first);
    for (std::size_t i = 0, size = std::min(tile_width, order.count() - first); i < size; ++i) {
      const std::uint64_t year = sorted.data()[first + i];
      totals.sums[year] = summer.sums.values[i];
      totals.pooled_sums[year] += summer.sums.values[i];
      totals.pooled_largest[year] = std::max(totals.pooled_largest[year], summer.largest.values[i]);
    }
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(sum_small_claims);

void sum_small_claims(const Simd& simd, const SmallClaimLaw& law, PathRange years, std::span<double> counts,
                      SmallTotals totals) {
  HWY_DISPATCH_TABLE(sum_small_claims)[simd.slot](law, years, counts, totals);
}

}  // namespace cramer::kernels
#endif
