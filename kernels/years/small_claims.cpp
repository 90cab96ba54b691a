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

  void sum(TileStreams&& streams, const double* counts) {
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

/// A tile of a column that may end within it, padded with zeros.
HWY_INLINE Tile<double> read_tile(std::span<const double> column, std::size_t first) {
  Tile<double> tile;
  if (first + tile_width <= column.size()) {
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(&column[first + i]), tile.row() + i);
  } else {
    std::fill(std::ranges::copy(column.subspan(first), tile.row()).out, tile.row(1), 0.0);
  }
  return tile;
}

HWY_INLINE void write_tile(const Tile<double>& tile, std::span<double> column, std::size_t first) {
  if (first + tile_width <= column.size()) {
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(tile.row() + i), &column[first + i]);
  } else {
    std::copy_n(tile.row(), column.size() - first, &column[first]);
  }
}

HWY_INLINE void add_tile(const Tile<double>& sums, const Tile<double>& largest, const SmallTotals& totals,
                         std::size_t first) {
  Tile<double> own = read_tile(totals.sums, first);
  Tile<double> pooled = read_tile(totals.pooled_sums, first);
  Tile<double> peaks = read_tile(totals.pooled_largest, first);
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    store(load(own.row() + i) + load(sums.row() + i), own.row() + i);
    store(load(pooled.row() + i) + load(sums.row() + i), pooled.row() + i);
    store(hn::Max(load(peaks.row() + i), load(largest.row() + i)), peaks.row() + i);
  }
  write_tile(own, totals.sums, first);
  write_tile(pooled, totals.pooled_sums, first);
  write_tile(peaks, totals.pooled_largest, first);
}

/// Draws the sums of the years with enough claims, and sets their counts to 0.
void add_whole_sums(const SumExpansion& law, double threshold, PathRange years, std::span<double> counts,
                    const SmallTotals& totals) {
  Tile<std::uint64_t> words;
  Tile<double> sums;
  Tile<double> largest;
  for (std::size_t first = 0; first < years.count; first += tile_width) {
    Tile<double> own = read_tile(counts, first);
    TileStreams(years.key, years.first + first).draw(1, words.row());
    transform(NormalSampler(), {words.row(), tile_width, sums.row()});
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals count = load(own.row() + i);
      const Mask enough = count >= splat(law.least_count);
      store(hn::IfThenElseZero(enough, expanded_sum(law, hn::Max(count, splat(1)), load(sums.row() + i))),
            sums.row() + i);
      store(hn::IfThenElseZero(enough, splat(threshold)), largest.row() + i);
      store(hn::IfThenZeroElse(enough, count), own.row() + i);
    }
    write_tile(own, counts, first);
    add_tile(sums, largest, totals, first);
  }
}

/// A tile takes as long as its busiest year. Sorting the years by their counts saves the idle lanes, and
/// costs about as much as so many claims from cells. The results are the same either way.
bool sorting_pays(const SmallClaimLaw& law, std::span<const double> counts) {
  const double sorting = (6 + 2 * lanes) / (law.cells.empty() ? 3.0 : 1.0);
  Reals idle = splat(0);
  Reals claims = splat(0);
  for (std::size_t first = 0; first + tile_width <= counts.size(); first += tile_width) {
    const Reals most = splat(static_cast<double>(most_of(&counts[first])));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      idle += most - load(&counts[first + i]);
      claims += load(&counts[first + i]);
    }
  }
  const auto years = static_cast<double>(counts.size());
  // Years without a claim drop out at next to no cost, and then open no stream.
  return hn::GetLane(hn::SumOfLanes(real_tag, claims)) < years / 2 ||
         hn::GetLane(hn::SumOfLanes(real_tag, idle)) > sorting * years;
}

void add_in_order_of_counts(TileSummer& summer, PathRange years, std::span<const double> counts,
                            const SmallTotals& totals) {
  const YearOrder order(counts, EmptyYears::dropped);
  const Buffer<std::uint64_t> sorted(whole_tiles(order.count()));
  order.write_years(sorted.span());
  std::vector<double> sums(years.count);
  std::vector<double> largest(years.count);
  for (std::size_t first = 0; first < order.count(); first += tile_width) {
    summer.sum(TileStreams(years.key, years.first, sorted.data() + first), order.totals() + first);
    for (std::size_t i = 0, size = std::min(tile_width, order.count() - first); i < size; ++i) {
      sums[sorted.data()[first + i]] = summer.sums.values[i];
      largest[sorted.data()[first + i]] = summer.largest.values[i];
    }
  }
  for (std::size_t first = 0; first < years.count; first += tile_width)
    add_tile(read_tile(sums, first), read_tile(largest, first), totals, first);
}

void sum_small_claims(const SmallClaimLaw& law, PathRange years, std::span<double> counts,
                      SmallTotals totals) {
  if (law.expansion) add_whole_sums(*law.expansion, law.threshold, years, counts, totals);
  TileSummer summer(law);
  if (sorting_pays(law, counts)) return add_in_order_of_counts(summer, years, counts, totals);
  for (std::size_t first = 0; first < years.count; first += tile_width) {
    const Tile<double> own = read_tile(counts, first);
    if (most_of(own.row()) == 0) continue;
    summer.sum(TileStreams(years.key, years.first + first), own.row());
    add_tile(summer.sums, summer.largest, totals, first);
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
