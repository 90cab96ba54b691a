// Merges the listed claims of a tile of years with those that are drawn, in order of time.
#if defined(CRAMER_KERNELS_EVENT_MERGER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENT_MERGER_INL_HPP
#undef CRAMER_KERNELS_EVENT_MERGER_INL_HPP
#else
#define CRAMER_KERNELS_EVENT_MERGER_INL_HPP
#endif

#include <algorithm>
#include <array>

#include "kernels/years/events-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Hands out runs as `EventDrawer` does.
class EventMerger {
 public:
  /// Unless it is `timed`, drawn claims come before listed ones.
  EventMerger(const YearClaims& claims, const ListedClaims& listed, bool timed)
      : drawer_(claims, timed), listed_(listed), timed_(timed), columns_(6 * capacity(listed) * tile_width) {
    run = {column(0), column(1), column(2), column(3), column(4), column(5)};
  }

  /// The most rows of a run.
  static std::size_t capacity(const ListedClaims& listed) {
    return std::max(2 * events_per_run, listed.most_of_an_event);
  }

  /// The first `wanted` years of the tile are real. `drawn` is the number of claims to draw for each.
  void open(std::span<const std::uint64_t> years, std::size_t wanted, const double* drawn) {
    drawer_.open(years, drawn);
    drawer_.next();
    for (std::size_t i = 0; i < tile_width; ++i) {
      const ListedClaim* first = listed_.claims.data();
      years_[i] =
          i < wanted ? Year{first + listed_.starts[years[i]], first + listed_.starts[years[i] + 1]} : Year();
    }
  }

  bool next() {
    do {
      run.rows = 0;
      for (std::size_t i = 0; i < tile_width; ++i) run.rows = std::max(run.rows, fill(i));
    } while (run.rows == 0 && draw_more());
    for (std::size_t i = 0; i < tile_width; ++i) {
      for (std::size_t row = years_[i].rows; row < run.rows; ++row) put(row * tile_width + i, {});
    }
    return run.rows > 0;
  }

  [[nodiscard]] std::size_t claims_in_run(std::size_t lane) const { return years_[lane].rows; }

  EventRun run;

 private:
  struct Year {
    const ListedClaim* next = nullptr;
    const ListedClaim* end = nullptr;
    std::size_t drawn_used = 0;  ///< Of the drawer's run.
    std::size_t rows = 0;        ///< In this run.
  };

  [[nodiscard]] double* column(std::size_t index) const { return columns_.data() + index * stride_; }

  HWY_INLINE void put(std::size_t at, const ListedClaim& claim) const {
    column(0)[at] = claim.amount;
    column(1)[at] = claim.line;
    column(2)[at] = 1 - claim.time;
    column(3)[at] = claim.closes ? 1 : 0;
    column(4)[at] = claim.is_flow ? 1 : 0;
    column(5)[at] = claim.sum_insured;
  }

  bool draw_more() {
    for (Year& year : years_) year.drawn_used = 0;
    return drawer_.run.rows > 0 && drawer_.next();
  }

  /// Puts the listed events up to `time` after the year's rows. False if there is no room for one.
  HWY_INLINE bool put_listed(Year& year, std::size_t lane, double time) const {
    while (year.next != year.end && year.next->time <= time) {
      std::size_t claims = 1;
      while (!year.next[claims - 1].closes) ++claims;
      if ((year.rows + claims) * tile_width > stride_) return false;
      for (; claims > 0; --claims) put(year.rows++ * tile_width + lane, *year.next++);
    }
    return true;
  }

  /// A listed event must wait while a claim that has not been drawn yet may come before it.
  std::size_t fill(std::size_t lane) {
    Year year = years_[lane];
    year.rows = 0;
    const EventRun& drawn = drawer_.run;
    const std::size_t at_hand = drawer_.claims_in_run(lane);
    for (; year.drawn_used < at_hand; ++year.drawn_used) {
      const std::size_t at = year.drawn_used * tile_width + lane;
      const double time = timed_ ? 1 - drawn.unexpired[at] : -1;
      if (!put_listed(year, lane, time) || year.rows * tile_width == stride_) break;
      put(year.rows++ * tile_width + lane,
          {drawn.amounts[at], time, 1, static_cast<std::uint32_t>(drawn.line(at))});
    }
    if (year.drawn_used >= drawer_.claims_left(lane)) put_listed(year, lane, 1);
    years_[lane] = year;
    return year.rows;
  }

  EventDrawer drawer_;
  const ListedClaims& listed_;
  bool timed_;
  Buffer<double> columns_;
  std::size_t stride_ = capacity(listed_) * tile_width;
  std::array<Year, tile_width> years_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
