// Between the claims of a run and its events.
#if defined(CRAMER_KERNELS_EVENT_SUMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENT_SUMS_INL_HPP
#undef CRAMER_KERNELS_EVENT_SUMS_INL_HPP
#else
#define CRAMER_KERNELS_EVENT_SUMS_INL_HPP
#endif

#include "kernels/years/event_run-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Leaves each event's total in the row of its last claim, and 0 in its other rows. `shares` gets each
/// claim's part of that total.
inline void sum_events(const EventRun& run, double* values, double* shares) {
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    Reals total = splat(0);
    for (std::size_t at = i; at < run.size(); at += tile_width) {
      store(load(values + at), shares + at);
      total += load(values + at);
      const Mask closes = load(run.closes + at) > splat(0);
      store(hn::IfThenElseZero(closes, total), values + at);
      total = hn::IfThenZeroElse(closes, total);
    }
    for (std::size_t row = run.rows; row-- > 0;) {
      const std::size_t at = row * tile_width + i;
      total = hn::IfThenElse(load(run.closes + at) > splat(0), load(values + at), total);
      store(load(shares + at) / hn::IfThenElse(total > splat(0), total, splat(1)), shares + at);
    }
  }
}

/// Gives each event's amount back to its claims, pro rata.
inline void spread_events(const EventRun& run, const double* shares, double* values) {
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    Reals total = splat(0);
    for (std::size_t row = run.rows; row-- > 0;) {
      const std::size_t at = row * tile_width + i;
      total = hn::IfThenElse(load(run.closes + at) > splat(0), load(values + at), total);
      store(total * load(shares + at), values + at);
    }
  }
}

/// Raises a tile's largest claims and largest events by those of the run. Flows are neither.
inline void raise_peaks(const EventRun& run, const double* values, double* claims, double* events) {
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    Reals claim = load(claims + i);
    Reals event = load(events + i);
    Reals total = splat(0);
    for (std::size_t at = i; at < run.size(); at += tile_width) {
      const Reals value = hn::IfThenZeroElse(load(run.flows + at) > splat(0), load(values + at));
      total += value;
      claim = hn::Max(claim, value);
      event = hn::Max(event, total);
      total = hn::IfThenZeroElse(load(run.closes + at) > splat(0), total);
    }
    store(claim, claims + i);
    store(event, events + i);
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
