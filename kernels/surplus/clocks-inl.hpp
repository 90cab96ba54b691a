// Merges the events of several sources, or of one that is not a plain Poisson process.
#if defined(CRAMER_KERNELS_CLOCKS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_CLOCKS_INL_HPP
#undef CRAMER_KERNELS_CLOCKS_INL_HPP
#else
#define CRAMER_KERNELS_CLOCKS_INL_HPP
#endif

#include <memory>
#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/surplus/live_paths-inl.hpp"
#include "kernels/surplus/surplus.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The next few claims of a tile of paths.
struct Run {
  Tile<double, run_length> claims;
  Tile<double, run_length> log_weights;
  Tile<double, run_length> times;
  std::size_t length = 0;
};

/// A source with no intensity gets waits that are finite but outlast any horizon.
inline LivePaths::Column add_mean_waits(const ClaimSource& source, LivePaths& live) {
  const auto wait = [](double intensity) { return 1 / std::max(intensity, 1e-200); };
  std::vector<double> each(source.path_intensities.size());
  std::ranges::transform(source.path_intensities, each.begin(), wait);
  return live.add_constant({source.waits != nullptr ? 1 : wait(source.intensity), std::move(each)});
}

/// Where a source of yearly counts stands on each path: in which year, and with how many events still to
/// come.
class YearClock {
 public:
  YearClock(const YearlyCounts& law, LivePaths& live)
      : law_(law), live_(live), year_end_(live.add_column()), left_(live.add_column()) {}

  /// For each position of a run, the count of a new year and the empty years before it.
  void prepare(TileStreams& streams, std::size_t rows, std::uint64_t* words) {
    streams.draw(rows, words);
    sample(law_.counts, {words, rows * tile_width, counts_.row()});
    streams.draw(rows, words);
    transform(ExponentialSampler{1 / law_.idle_rate}, {words, rows * tile_width, idle_.row()});
  }

  /// The event after the one at `time`, for the lanes that move on. The earliest of n uniform times leaves a
  /// share exp(-E/n) of what was left of the year.
  HWY_INLINE Reals advance(std::size_t k, std::size_t i, Mask moves, Reals time, Reals exponential) {
    double* ends = live_.here(year_end_) + i;
    double* lefts = live_.here(left_) + i;
    const Mask fresh = load(lefts) < splat(1);
    const Reals from = hn::IfThenElse(fresh, load(ends) + hn::Floor(load(idle_.row(k) + i)), time);
    const Reals end = hn::IfThenElse(fresh, from + splat(1), load(ends));
    const Reals left = hn::IfThenElse(fresh, load(counts_.row(k) + i), load(lefts));
    store(hn::IfThenElse(moves, end, load(ends)), ends);
    store(hn::IfThenElse(moves, left - splat(1), load(lefts)), lefts);
    return hn::NegMulAdd(end - from, expm1(hn::Neg(exponential) / left), from);
  }

 private:
  Tile<double, run_length> counts_;
  Tile<double, run_length> idle_;
  const YearlyCounts& law_;
  const LivePaths& live_;
  LivePaths::Column year_end_;
  LivePaths::Column left_;
};

/// Each source keeps the time of its next event; the earliest takes the next position of the run.
/// A wait's log weight counts from the claim that ends it.
class ClockRace {
 public:
  static constexpr std::size_t columns_per_source = 5;

  ClockRace(const SurplusPaths& paths, LivePaths& live) : paths_(paths), live_(live) {
    clocks_.reserve(paths.sources.size());
    for (const ClaimSource& source : paths.sources) clocks_.emplace_back(source, live);
  }

  /// Draws the first arrivals of a new tile.
  void start(TileStreams& streams) {
    for (Clock& clock : clocks_) {
      streams.draw(1, words_.row());
      sample_waits(clock, 1);
      if (clock.years) clock.years->prepare(streams, 1, words_.row());
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        store(arrival_after(clock, 0, i, hn::FirstN(real_tag, lanes), splat(0)),
              live_.here(clock.next_arrival) + i);
        store(load(clock.wait_log_weights.row() + i), live_.here(clock.pending_log_weight) + i);
      }
    }
  }

  void draw(TileStreams& streams, Run& run) {
    // The words that follow the last claim of an event make the waits.
    streams.draw(run.length, words_.row());
    for (std::size_t member = 0; add_claims(member, run); ++member) streams.draw(run.length, words_.row());
    for (Clock& clock : clocks_) sample_waits(clock, run.length);
    for (Clock& clock : clocks_) {
      if (clock.years) clock.years->prepare(streams, run.length, words_.row());
    }
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) race(k, i, run);
    }
  }

 private:
  struct Clock {
    Clock(const ClaimSource& own, LivePaths& live)
        : source(own),
          mean_wait(add_mean_waits(own, live)),
          next_arrival(live.add_column()),
          pending_log_weight(live.add_column()) {
      if (own.yearly != nullptr) years = std::make_unique<YearClock>(*own.yearly, live);
    }

    // What each position of a run would hold if it fell to this source.
    Tile<double, run_length> claims;
    Tile<double, run_length> claim_log_weights;
    Tile<double, run_length> waits;
    Tile<double, run_length> wait_log_weights;

    const ClaimSource& source;
    LivePaths::Column mean_wait;
    LivePaths::Column next_arrival;
    LivePaths::Column pending_log_weight;
    std::unique_ptr<YearClock> years;
  };

  HWY_INLINE Reals arrival_after(const Clock& clock, std::size_t k, std::size_t i, Mask moves, Reals time) {
    const Reals wait = load(clock.waits.row(k) + i);
    return clock.years ? clock.years->advance(k, i, moves, time, wait)
                       : hn::MulAdd(wait, load(live_.here(clock.mean_wait) + i), time);
  }

  void sample_waits(Clock& clock, std::size_t rows) {
    static const Sampler exponential = ExponentialSampler{1};
    sample(clock.source.waits != nullptr ? *clock.source.waits : exponential,
           {words_.row(), rows * tile_width, clock.waits.row(), clock.wait_log_weights.row()});
  }

  /// Adds one more claim to the candidate events of each source that has one. False if none has.
  bool add_claims(std::size_t member, Run& scratch) {
    const std::size_t count = scratch.length * tile_width;
    bool added = false;
    for (Clock& clock : clocks_) {
      if (member >= clock.source.claims.size()) continue;
      added = true;
      sample(clock.source.claims[member],
             {words_.row(), count, scratch.claims.row(), scratch.log_weights.row()});
      double* total = clock.claims.row();
      double* log_weight = clock.claim_log_weights.row();
      for (std::size_t i = 0; i < count; i += lanes) {
        const Reals claim = hn::Min(load(scratch.claims.row() + i), splat(paths_.claim_cap));
        store(member == 0 ? claim : load(total + i) + claim, total + i);
        store(load(scratch.log_weights.row() + i) + (member == 0 ? splat(0) : load(log_weight + i)),
              log_weight + i);
      }
    }
    return added;
  }

  HWY_INLINE void race(std::size_t k, std::size_t i, Run& run) {
    Reals time = splat(std::numeric_limits<double>::infinity());
    for (const Clock& clock : clocks_) time = hn::Min(time, load(live_.here(clock.next_arrival) + i));
    Reals claim = splat(0);
    Reals log_weight = splat(0);
    Mask taken = hn::FirstN(real_tag, 0);
    for (const Clock& clock : clocks_) {
      double* arrivals = live_.here(clock.next_arrival) + i;
      double* pendings = live_.here(clock.pending_log_weight) + i;
      const Reals arrival = load(arrivals);
      const Reals pending = load(pendings);
      const Mask wins = hn::AndNot(taken, arrival == time);
      taken = hn::Or(taken, wins);
      claim = hn::IfThenElse(wins, load(clock.claims.row(k) + i), claim);
      log_weight = hn::IfThenElse(wins, load(clock.claim_log_weights.row(k) + i) + pending, log_weight);
      store(hn::IfThenElse(wins, arrival_after(clock, k, i, wins, time), arrival), arrivals);
      store(hn::IfThenElse(wins, load(clock.wait_log_weights.row(k) + i), pending), pendings);
    }
    store(time, run.times.row(k) + i);
    store(claim, run.claims.row(k) + i);
    store(log_weight, run.log_weights.row(k) + i);
  }

  Tile<std::uint64_t, run_length> words_;
  const SurplusPaths& paths_;
  const LivePaths& live_;
  std::vector<Clock> clocks_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
