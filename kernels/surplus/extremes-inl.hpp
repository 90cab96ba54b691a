// Follows surplus paths to their horizons and keeps their peaks and largest claims.
#if defined(CRAMER_KERNELS_EXTREMES_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EXTREMES_INL_HPP
#undef CRAMER_KERNELS_EXTREMES_INL_HPP
#else
#define CRAMER_KERNELS_EXTREMES_INL_HPP
#endif

#include "kernels/surplus/walker-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

class ExtremeFinder {
 public:
  ExtremeFinder(const SurplusPaths& paths, Cover cover, std::span<const double> split_times)
      : walker_(paths, columns), cover_(cover), weighted_(paths.weighted) {
    std::array<Start, columns> starts;
    starts[split_time].each.assign(split_times.begin(), split_times.end());
    starts[late_peak].common = -std::numeric_limits<double>::infinity();
    for (std::size_t column = 0; column < columns; ++column)
      state_[column] = walker_.live().add_column(std::move(starts[column]));
  }

  std::uint64_t run(std::span<Extremes> extremes) {
    while (walker_.next()) {
      walker_.resolve_times();
      for (std::size_t i = 0; i < tile_width; i += lanes) advance(i);
      for (std::uint32_t done = walker_.past_horizon(); done != 0;) {
        const std::size_t lane = pop_lowest(done);
        extremes[walker_.path(lane)] = conclude(lane);
      }
    }
    return walker_.claims_drawn();
  }

 private:
  enum Column : std::uint8_t {
    split_time,
    retained,
    retained_at_split,
    peak,
    late_peak,
    largest,
    ties,
    log_weight,
    columns
  };

  HWY_INLINE void advance(std::size_t i) {
    std::array<Reals, columns> state;
    for (std::size_t column = 0; column < columns; ++column)
      state[column] = load(walker_.here(state_[column]) + i);
    const Reals horizon = load(walker_.horizon() + i);
    for (std::size_t k = 0; k < walker_.length(); ++k) {
      const Reals time = load(walker_.times(k) + i);
      const Mask counts = time <= horizon;
      const Mask early = time <= state[split_time];
      const Reals claim =
          hn::IfThenElseZero(counts, hn::Min(load(walker_.claims(k) + i), splat(cover_.retention)));
      state[retained] += claim;
      state[retained_at_split] = hn::IfThenElse(early, state[retained], state[retained_at_split]);
      // Past the horizon this is the loss at the horizon, which belongs to both peaks.
      const Reals loss = state[retained] - splat(cover_.net_premium) * hn::Min(time, horizon);
      state[peak] = hn::Max(state[peak], loss);
      state[late_peak] = hn::IfThenElse(early, state[late_peak], hn::Max(state[late_peak], loss));
      const Reals tied = hn::IfThenElseZero(hn::And(counts, claim == state[largest]), splat(1));
      state[ties] = hn::IfThenElse(claim > state[largest], splat(1), state[ties] + tied);
      state[largest] = hn::Max(state[largest], claim);
      if (weighted_) state[log_weight] += hn::IfThenElseZero(counts, load(walker_.log_weights(k) + i));
    }
    for (std::size_t column = 0; column < columns; ++column)
      store(state[column], walker_.here(state_[column]) + i);
  }

  Extremes conclude(std::size_t lane) {
    const auto value = [&](Column column) { return walker_.here(state_[column])[lane]; };
    const double loss_at_split = value(retained_at_split) - cover_.net_premium * value(split_time);
    return {value(peak), std::max(value(late_peak), loss_at_split), value(largest), value(ties),
            value(log_weight)};
  }

  Walker walker_;
  std::array<LivePaths::Column, columns> state_;
  Cover cover_;
  bool weighted_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
