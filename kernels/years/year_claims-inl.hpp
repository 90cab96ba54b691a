// Draws the claims of a tile of years, a run at a time.
#if defined(CRAMER_KERNELS_YEAR_CLAIMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_YEAR_CLAIMS_INL_HPP
#undef CRAMER_KERNELS_YEAR_CLAIMS_INL_HPP
#else
#define CRAMER_KERNELS_YEAR_CLAIMS_INL_HPP
#endif

#include <utility>
#include <vector>

#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/years/years.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

inline constexpr std::size_t claims_per_run = 16;

/// Up to this many lines, a pass in vectors for each line beats one scalar pass for all.
inline constexpr std::size_t few_lines = 2 * lanes;

/// Amounts, lines and times have a stream each, so claim k of a year always takes word k of each.
class ClaimDrawer {
 public:
  ClaimDrawer(const YearClaims& claims, bool timed)
      : claims_(claims), timed_(timed), remaining_(claims.lines.size()), tails_(claims.lines.size()) {
    if (mixed()) sorted_words_.values.fill(0);
  }

  /// Starts on the first tile of these years, which have so many claims each. Tiles are opened in order.
  void open(std::span<const std::uint64_t> years, const double* totals) {
    const PathRange& range = claims_.range;
    rows_left_ = most_of(totals);
    if (ahead_used_ == ahead_rows_ && !mixed() && 2 * rows_left_ <= claims_per_run) draw_ahead(years, totals);
    if (ahead_used_ == ahead_rows_) amounts_ = TileStreams(range.key, range.first, years.data());
    if (mixed()) picks_ = TileStreams(range.key.for_purpose(0), range.first, years.data());
    if (timed_) clocks_ = TileStreams(range.key.for_purpose(1), range.first, years.data());
    if (timed_) time_left_.values.fill(1);
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      const LineClaims& line = claims_.lines[l];
      for (std::size_t i = 0; mixed() && i < tile_width; ++i) remaining_[l].values[i] = line.counts[years[i]];
      for (std::size_t i = 0; !line.shapes.empty() && i < tile_width; ++i) {
        tails_[l].row(0)[i] = line.shapes[years[i]];
        tails_[l].row(1)[i] = line.scales[years[i]] / line.shapes[years[i]];
      }
    }
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(totals + i), left_.row() + i);
  }

  /// False when the tile is done. Years that have run out get claims of 0.
  bool next() {
    rows_ = std::min(rows_left_, claims_per_run);
    rows_left_ -= rows_;
    if (rows_ == 0) return false;
    if (timed_) draw_times();
    double* drawn = values.row();
    if (ahead_used_ < ahead_rows_) {
      drawn = ahead_.row(std::exchange(ahead_used_, ahead_used_ + rows_));
    } else {
      draw_amounts();
    }
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      if (!claims_.lines[l].shapes.empty()) stretch_tail(l, drawn);
    }
    for (std::size_t i = 0, count = rows_ * tile_width; i < tile_width; i += lanes) {
      Reals left = load(left_.row() + i);
      for (std::size_t at = i; at < count; at += tile_width, left -= splat(1))
        store(hn::IfThenElseZero(left > splat(0), hn::Min(load(drawn + at), splat(1e300))),
              values.row() + at);
      store(left, left_.row() + i);
    }
    return true;
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] bool mixed() const { return claims_.lines.size() > 1; }

  Tile<double, claims_per_run> values;
  Tile<double, claims_per_run> lines{};    ///< The line of each claim.
  Tile<double, claims_per_run> unexpired;  ///< The share of the year that is left at each claim.

 private:
  static HWY_INLINE std::size_t most_of(const double* totals) {
    Reals most = splat(0);
    for (std::size_t i = 0; i < tile_width; i += lanes) most = hn::Max(most, load(totals + i));
    return static_cast<std::size_t>(hn::GetLane(hn::MaxOfLanes(real_tag, most)));
  }

  /// A sampler needs long passes, so the amounts of several tiles with few claims are drawn together.
  void draw_ahead(std::span<const std::uint64_t> years, const double* totals) {
    std::size_t drawn = 0;
    for (std::size_t first = 0; first < years.size(); first += tile_width) {
      const std::size_t rows = most_of(totals + first);
      if (drawn + rows > claims_per_run) break;
      TileStreams(claims_.range.key, claims_.range.first, &years[first]).draw(rows, words_.row(drawn));
      drawn += rows;
    }
    sample(*claims_.lines[0].sampler, {words_.row(), drawn * tile_width, ahead_.row()});
    ahead_rows_ = drawn;
    ahead_used_ = 0;
  }

  void draw_amounts() {
    if (mixed()) pick_lines();
    amounts_.draw(rows_, words_.row());
    if (!mixed()) return sample(*claims_.lines[0].sampler, {words_.row(), rows_ * tile_width, values.row()});
    claims_.lines.size() > few_lines ? sample_by_sorting() : sample_line_by_line();
  }

  /// The earliest of n uniform times leaves a share exp(-E/n) of what was left.
  void draw_times() {
    clocks_.draw(rows_, words_.row());
    transform(ExponentialSampler{-1}, {words_.row(), rows_ * tile_width, unexpired.row()});
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals left = load(left_.row() + i);
      Reals share = load(time_left_.row() + i);
      for (std::size_t k = 0; k < rows_; ++k, left -= splat(1)) {
        share = hn::IfThenElse(left > splat(0),
                               share * exp(load(unexpired.row(k) + i) / hn::Max(left, splat(1))), share);
        store(share, unexpired.row(k) + i);
      }
      store(share, time_left_.row() + i);
    }
  }

  /// Draws without replacement from the year's claims.
  void pick_lines() {
    picks_.draw(rows_, words_.row());
    const std::span<Tile<double>> remaining = remaining_;
    for (std::size_t k = 0, rows = rows_; k < rows; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals left = hn::Max(load(left_.row() + i) - splat(static_cast<double>(k)), splat(0));
        Reals position = unit_uniform(load(words_.row(k) + i)) * left;
        Reals line = splat(0);
        Reals number = splat(0);
        for (Tile<double>& own : remaining) {
          const Reals count = load(own.row() + i);
          const Mask here = hn::And(position >= splat(0), position < count);
          line = hn::IfThenElse(here, number, line);
          store(hn::IfThenElse(here, count - splat(1), count), own.row() + i);
          position -= count;
          number += splat(1);
        }
        store(line, lines.row(k) + i);
      }
    }
  }

  /// Packs each line's words for its sampler, and spreads the values back.
  void sample_line_by_line() {
    const std::size_t count = rows_ * tile_width;
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      const Reals line = splat(static_cast<double>(l));
      std::size_t own = 0;
      for (std::size_t i = 0; i < count; i += lanes) {
        const std::uint32_t bits = mask_bits(load(lines.row() + i) == line);
        store(bits_of(Packer(bits)(from_bits(load(words_.row() + i)))), sorted_words_.row() + own);
        own += hwy::PopCount(bits);
      }
      sample(*claims_.lines[l].sampler, {sorted_words_.row(), whole_tiles(own), sorted_values_.row()});
      own = 0;
      for (std::size_t i = 0; i < count; i += lanes) {
        const Mask mine = load(lines.row() + i) == line;
        const std::uint32_t bits = mask_bits(mine);
        store(
            hn::IfThenElse(mine, Packer(bits).undo(load(sorted_values_.row() + own)), load(values.row() + i)),
            values.row() + i);
        own += hwy::PopCount(bits);
      }
    }
  }

  /// Sorts the words by line, so that each sampler sees only its own.
  void sample_by_sorting() {
    const std::size_t count = rows_ * tile_width;
    ends_.assign(claims_.lines.size() + 1, 0);
    for (std::size_t i = 0; i < count; ++i)
      ++ends_[static_cast<std::size_t>(static_cast<int>(lines.values[i])) + 1];
    for (std::size_t l = 1; l < ends_.size(); ++l) ends_[l] += ends_[l - 1];
    for (std::size_t i = 0; i < count; ++i) {
      places_[i] = ends_[static_cast<std::size_t>(static_cast<int>(lines.values[i]))]++;
      sorted_words_.values[places_[i]] = words_.values[i];
    }
    // A line's last tile spills into the next line's part, which is written after it.
    for (std::size_t l = 0, first = 0; l < claims_.lines.size(); first = ends_[l++]) {
      sample(*claims_.lines[l].sampler,
             {sorted_words_.row() + first, whole_tiles(ends_[l] - first), sorted_values_.row() + first});
    }
    for (std::size_t i = 0; i < count; ++i) values.values[i] = sorted_values_.values[places_[i]];
  }

  void stretch_tail(std::size_t l, double* amounts) {
    const Reals threshold = splat(claims_.lines[l].threshold);
    for (std::size_t i = 0; i < rows_ * tile_width; i += lanes) {
      const Reals value = load(amounts + i);
      const Reals growth = expm1((value - threshold) * load(tails_[l].row(0) + i % tile_width));
      const Mask in_tail = hn::And(value > threshold, load(lines.row() + i) == splat(static_cast<double>(l)));
      store(hn::IfThenElse(in_tail, hn::MulAdd(growth, load(tails_[l].row(1) + i % tile_width), threshold),
                           value),
            amounts + i);
    }
  }

  Tile<double, claims_per_run> ahead_;
  Tile<std::uint64_t, claims_per_run> words_;
  Tile<std::uint64_t, claims_per_run + 1> sorted_words_;
  Tile<double, claims_per_run + 1> sorted_values_;
  Tile<double> left_;  ///< Claims still to come; negative once a year has run out.
  Tile<double> time_left_;
  TileStreams amounts_;
  TileStreams picks_;
  TileStreams clocks_;
  std::array<std::uint32_t, claims_per_run * tile_width> places_;

  const YearClaims& claims_;
  bool timed_;
  std::vector<Tile<double>> remaining_;  ///< By line.
  std::vector<Tile<double, 2>> tails_;   ///< Shape, and scale over shape, by line.
  std::vector<std::uint32_t> ends_;
  std::size_t rows_ = 0;
  std::size_t rows_left_ = 0;
  std::size_t ahead_rows_ = 0;
  std::size_t ahead_used_ = 0;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
