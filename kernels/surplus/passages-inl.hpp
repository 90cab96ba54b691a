// Follows surplus paths until their losses have passed every level under every cover.
#if defined(CRAMER_KERNELS_PASSAGES_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_PASSAGES_INL_HPP
#undef CRAMER_KERNELS_PASSAGES_INL_HPP
#else
#define CRAMER_KERNELS_PASSAGES_INL_HPP
#endif

#include "kernels/surplus/walker-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Three sieves of rising cost: a bound on the run's loss that needs no arrival times, the exact peak in
/// vectors, and a search for the claim on the few paths that did pass a level.
class PassageFinder {
 public:
  PassageFinder(const SurplusPaths& paths, std::span<const Cover> covers, std::span<const double> levels,
                const PassageSink& sink)
      : walker_(paths, 1 + 3 * covers.size()),
        covers_(covers),
        levels_(levels),
        sink_(sink),
        weighted_(paths.weighted) {
    LivePaths& live = walker_.live();
    if (weighted_) log_weight_ = live.add_column();
    for (std::size_t j = 0; j < covers.size(); ++j) {
      // With one level and one cover, a path's first passage is its end.
      states_.push_back({live.add_column(),
                         single() ? live.add_constant({levels[0]}) : live.add_column({levels[0]}),
                         levels.size() == 1 ? live.add_constant({}) : live.add_column()});
    }
  }

  std::uint64_t run() {
    while (walker_.next()) {
      for (std::size_t j = 0; j < covers_.size(); ++j) advance(j);
      if (weighted_) add_log_weights();
    }
    sink_({found_.data(), count_});
    return walker_.claims_drawn();
  }

 private:
  struct CoverState {
    LivePaths::Column retained;
    LivePaths::Column level;     ///< The next to pass; infinite after the last.
    LivePaths::Column position;  ///< Of that level.
  };

  [[nodiscard]] bool single() const { return covers_.size() == 1 && levels_.size() == 1; }

  HWY_INLINE void advance(std::size_t j) {
    const Reals retention = splat(covers_[j].retention);
    const Reals premium = splat(covers_[j].net_premium);
    const double* least_income_at = covers_[j].net_premium < 0 ? walker_.end() : walker_.start();
    double* retained = walker_.here(states_[j].retained);
    const double* level = walker_.here(states_[j].level);
    const std::size_t length = walker_.length();

    // Four sums in flight, each added in the order of its claims.
    std::uint32_t suspects = 0;
    for (std::size_t first = 0; first < tile_width; first += 4 * lanes) {
      std::array<Reals, 4> totals;
      for (std::size_t v = 0; v < 4; ++v) {
        totals[v] = load(retained + first + v * lanes);
        store(totals[v], totals_.row(0) + first + v * lanes);
      }
      for (std::size_t k = 0; k < length; ++k) {
        for (std::size_t v = 0; v < 4; ++v)
          totals[v] += hn::Min(load(walker_.claims(k) + first + v * lanes), retention);
      }
      for (std::size_t v = 0; v < 4; ++v) {
        const std::size_t i = first + v * lanes;
        store(totals[v], retained + i);
        suspects |= mask_bits(totals[v] - premium * load(least_income_at + i) > load(level + i)) << i;
      }
    }
    if ((suspects & walker_.present()) != 0) examine(j);
  }

  HWY_NOINLINE void examine(std::size_t j) {
    walker_.resolve_times();
    const Reals retention = splat(covers_[j].retention);
    const Reals premium = splat(covers_[j].net_premium);
    const std::size_t length = walker_.length();
    std::uint32_t passed = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals_.row(0) + i);
      Reals peak = splat(-std::numeric_limits<double>::infinity());
      for (std::size_t k = 0; k < length; ++k) {
        total += hn::Min(load(walker_.claims(k) + i), retention);
        peak = hn::Max(peak, total - premium * load(walker_.times(k) + i));
        store(total, totals_.row(k + 1) + i);
        store(peak, peaks_.row(k) + i);
      }
      passed |= mask_bits(peak > load(walker_.here(states_[j].level) + i)) << i;
    }
    // One level a path in each sweep, which spares the processor a guess at how many there are.
    for (passed &= walker_.present(); passed != 0;) {
      for (std::uint32_t sweep = std::exchange(passed, 0); sweep != 0;) {
        const std::size_t lane = pop_lowest(sweep);
        passed |= static_cast<std::uint32_t>(record_passage(j, lane)) << lane;
      }
    }
  }

  /// Records the passage of a path's next level, unless it comes after the horizon. True if there is another.
  HWY_INLINE bool record_passage(std::size_t j, std::size_t lane) {
    const double premium = covers_[j].net_premium;
    const double horizon = walker_.horizon()[lane];
    double& level = walker_.here(states_[j].level)[lane];
    double& position = walker_.here(states_[j].position)[lane];
    std::size_t k = 0;
    for (std::size_t step = walker_.length() / 2; step > 0; step /= 2) {
      k += step * static_cast<std::size_t>(peaks_.row(k + step - 1)[lane] <= level);
    }
    double time = walker_.times(k)[lane];
    double deficit = peaks_.row(k)[lane] - level;
    std::size_t claims = k + 1;
    if (const double before = totals_.row(k)[lane];
        premium < 0 && before - premium * std::min(time, horizon) > level) {
      time = std::min((before - level) / premium, horizon);
      deficit = 0;
      claims = k;
    }
    if (time > horizon) return false;

    double log_weight = 0;
    if (weighted_) {
      log_weight = walker_.here(log_weight_)[lane];
      for (std::size_t c = 0; c < claims; ++c) log_weight += walker_.log_weights(c)[lane];
    }
    const auto index = static_cast<std::uint32_t>(position);
    found_[count_++] = {walker_.path(lane), static_cast<std::uint32_t>(j), index, time, deficit, log_weight};
    if (count_ == found_.size()) sink_({found_.data(), std::exchange(count_, 0)});

    if (index + 1 == levels_.size()) {
      close_cover(j, lane);
      return false;
    }
    position += 1;
    level = levels_[index + 1];
    return peaks_.row(walker_.length() - 1)[lane] > level;
  }

  HWY_INLINE void close_cover(std::size_t j, std::size_t lane) {
    constexpr double closed = std::numeric_limits<double>::infinity();
    if (!single()) {
      walker_.here(states_[j].level)[lane] = closed;
      const auto open = [&](const CoverState& state) { return walker_.here(state.level)[lane] < closed; };
      if (std::ranges::any_of(states_, open)) return;
    }
    walker_.live().finish(1U << lane);
  }

  void add_log_weights() {
    double* sums = walker_.here(log_weight_);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals sum = load(sums + i);
      for (std::size_t k = 0; k < walker_.length(); ++k) sum += load(walker_.log_weights(k) + i);
      store(sum, sums + i);
    }
  }

  Walker walker_;
  Tile<double, run_length + 1> totals_;  ///< Retained before each claim of the run, and after the last.
  Tile<double, run_length> peaks_;       ///< The run's largest loss so far.
  std::vector<CoverState> states_;
  LivePaths::Column log_weight_;
  std::span<const Cover> covers_;
  std::span<const double> levels_;
  const PassageSink& sink_;
  bool weighted_;
  std::array<Passage, 128> found_;
  std::size_t count_ = 0;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
