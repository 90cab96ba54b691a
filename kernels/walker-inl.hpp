// Draws the claims and arrival times of a range of paths, a run of claims at a time.
#if defined(CRAMER_KERNELS_WALKER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_WALKER_INL_HPP
#undef CRAMER_KERNELS_WALKER_INL_HPP
#else
#define CRAMER_KERNELS_WALKER_INL_HPP
#endif

#include <limits>
#include <utility>

#include "kernels/live_paths-inl.hpp"
#include "kernels/sampler-inl.hpp"
#include "kernels/surplus.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The comparisons of Batcher's odd-even merge sort for the arrivals inside a long run.
inline constexpr auto sorting_network = [] {
  constexpr std::size_t n = run_length - 1;
  std::array<std::array<std::size_t, 2>, 59> pairs{};
  std::size_t count = 0;
  for (std::size_t p = 1; p < n; p *= 2) {
    for (std::size_t k = p; k >= 1; k /= 2) {
      for (std::size_t j = k % p; j + k < n; j += 2 * k) {
        for (std::size_t i = j; i < j + k && i + k < n; ++i) {
          if (i / (2 * p) == (i + k) / (2 * p)) pairs.at(count++) = {i, i + k};
        }
      }
    }
  }
  return pairs;
}();

HWY_INLINE void order(Reals& low, Reals& high) {
  const Reals least = hn::Min(low, high);
  high = hn::Max(low, high);
  low = least;
}

template <std::size_t... Step>
HWY_INLINE void sort(std::array<Reals, run_length - 1>& values, std::index_sequence<Step...> /*steps*/) {
  (order(values[sorting_network[Step][0]], values[sorting_network[Step][1]]), ...);
}

/// Each call of `next` moves to one tile of live paths and draws its next run of claims. All paths take the
/// same runs (2, 2, 4, then 16 claims), so a path's draws never depend on its neighbours or on the horizon.
///
/// With a single Poisson source a long run draws only its duration. The arrivals inside it are sorted
/// uniforms, which `resolve_times` works out on request from words that the stream reserves for them.
class Walker {
 public:
  /// The caller keeps `state_columns` numbers of its own for each path.
  Walker(const SurplusPaths& paths, std::size_t state_columns)
      : paths_(paths),
        simple_(paths.sources.size() == 1 && paths.sources[0].waits == nullptr &&
                paths.sources[0].claims.size() == 1),
        first_state_(first_clock + paths.sources.size() * (simple_ ? 1 : clock_columns)),
        live_(paths.range.count, first_state_ + state_columns),
        candidates_(simple_ ? 0 : paths.sources.size()) {
    live_.fill(time_column, 0);
    live_.fill(horizon_column, paths.horizon, paths.path_horizons);
    for (std::size_t s = 0; s < paths.sources.size(); ++s) set_mean_waits(s);
    for (first_ = 0; first_ < live_.count(); first_ += tile_width) open_tile();
  }

  void fill_state(std::size_t index, double common, std::span<const double> each = {}) {
    live_.fill(first_state_ + index, common, each);
  }

  /// False when every path has finished.
  bool next() {
    if (length_ != 0) live_.mark_finished(first_, past_horizon());
    first_ += tile_width;
    if (first_ >= live_.count()) {
      live_.remove_finished();
      if (live_.count() == 0) return false;
      first_ = 0;
      length_ = runs_ < first_runs.size() ? first_runs[runs_] : run_length;
      ++runs_;
      claims_drawn_ += length_ * live_.count();
    }
    draw_run();
    return true;
  }

  void resolve_times() {
    if (resolved_) return;
    resolved_ = true;
    reserved_.draw(run_length - 1, words_.row());
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      std::array<Reals, run_length - 1> fractions;
      for (std::size_t k = 0; k < fractions.size(); ++k) fractions[k] = unit_uniform(load(words_.row(k) + i));
      sort(fractions, std::make_index_sequence<sorting_network.size()>());
      const Reals start = load(start_.row() + i);
      const Reals duration = load(duration_.row() + i);
      for (std::size_t k = 0; k < fractions.size(); ++k) {
        store(hn::MulAdd(fractions[k], duration, start), times_.row(k) + i);
      }
    }
  }

  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::uint64_t claims_drawn() const { return claims_drawn_; }

  // Rows of the current tile.
  [[nodiscard]] const double* claims(std::size_t k) const { return claims_.row(k); }
  [[nodiscard]] const double* log_weights(std::size_t k) const { return log_weights_.row(k); }
  [[nodiscard]] const double* times(std::size_t k) const { return times_.row(k); }
  [[nodiscard]] const double* start() const { return start_.row(); }
  [[nodiscard]] const double* end() const { return times_.row(length_ - 1); }
  const double* horizon() { return here(horizon_column); }
  double* state(std::size_t index) { return here(first_state_ + index); }

  std::uint32_t path(std::size_t lane) { return static_cast<std::uint32_t>(here(path_column)[lane]); }
  [[nodiscard]] std::uint32_t present() const { return live_.present(first_); }
  void finish(std::size_t lane) { live_.mark_finished(first_, 1U << lane); }

  /// The paths for which this run is the last.
  std::uint32_t past_horizon() {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes)
      bits |= mask_bits(load(end() + i) > load(horizon() + i)) << i;
    return bits & present();
  }

 private:
  static constexpr std::array<std::size_t, 3> first_runs{2, 2, 4};

  static constexpr std::size_t state_column = 0;
  static constexpr std::size_t increment_column = 1;
  static constexpr std::size_t path_column = 2;
  static constexpr std::size_t time_column = 3;
  static constexpr std::size_t horizon_column = 4;
  static constexpr std::size_t first_clock = 5;

  // The columns of each source's clock. A single Poisson source has only the first.
  static constexpr std::size_t mean_wait = 0;
  static constexpr std::size_t next_arrival = 1;
  static constexpr std::size_t pending_log_weight = 2;
  static constexpr std::size_t clock_columns = 3;

  /// What each position of a run would hold if it fell to a given source.
  struct Candidates {
    Tile<double, run_length> claims;
    Tile<double, run_length> claim_log_weights;
    Tile<double, run_length> waits;
    Tile<double, run_length> wait_log_weights;
  };

  double* here(std::size_t column) { return live_.column(column) + first_; }
  double* clock(std::size_t source, std::size_t part) {
    return here(first_clock + source * clock_columns + part);
  }
  [[nodiscard]] double* if_weighted(double* row) const { return paths_.weighted ? row : nullptr; }

  /// A source with no intensity gets waits that are finite but outlast any horizon.
  void set_mean_waits(std::size_t s) {
    constexpr double least_intensity = 1e-200;
    const ClaimSource& source = paths_.sources[s];
    const std::size_t column = first_clock + s * clock_columns + mean_wait;
    live_.fill(column, source.waits != nullptr ? 1 : 1 / std::max(source.intensity, least_intensity));
    for (std::size_t p = 0; p < source.path_intensities.size(); ++p) {
      live_.column(column)[p] = 1 / std::max(source.path_intensities[p], least_intensity);
    }
  }

  void sample_waits(std::size_t s, std::size_t rows) {
    static const Sampler exponential = ExponentialSampler{1};
    const Sampler* waits = paths_.sources[s].waits;
    sample(
        waits != nullptr ? *waits : exponential,
        {words_.row(), rows * tile_width, candidates_[s].waits.row(), candidates_[s].wait_log_weights.row()});
  }

  void open_tile() {
    TileStreams streams(paths_.range.key, paths_.range.first + first_);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      store(hn::Iota(real_tag, 0) + splat(static_cast<double>(first_ + i)), here(path_column) + i);
    }
    for (std::size_t s = 0; s < candidates_.size(); ++s) {
      streams.draw(1, words_.row());
      sample_waits(s, 1);
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        store(load(candidates_[s].waits.row() + i) * load(clock(s, mean_wait) + i),
              clock(s, next_arrival) + i);
        store(load(candidates_[s].wait_log_weights.row() + i), clock(s, pending_log_weight) + i);
      }
    }
    streams.save_states(here(state_column));
    streams.save_increments(here(increment_column));
  }

  void draw_run() {
    TileStreams streams;
    streams.restore(here(state_column), here(increment_column));
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(here(time_column) + i), start_.row() + i);
    streams.draw(length_, words_.row());
    resolved_ = !simple_ || length_ < run_length;
    if (simple_) {
      sample(paths_.sources[0].claims[0],
             {words_.row(), length_ * tile_width, claims_.row(), if_weighted(log_weights_.row())});
      resolved_ ? draw_each_wait(streams) : draw_duration(streams);
    } else {
      race_clocks(streams);
    }
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(end() + i), here(time_column) + i);
    streams.save_states(here(state_column));
  }

  HWY_INLINE void draw_each_wait(TileStreams& streams) {
    streams.draw(length_, words_.row());
    transform(ExponentialSampler{1}, {words_.row(), length_ * tile_width, times_.row()});
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals scale = load(clock(0, mean_wait) + i);
      Reals time = load(start_.row() + i);
      for (std::size_t k = 0; k < length_; ++k) {
        time = hn::MulAdd(load(times_.row(k) + i), scale, time);
        store(time, times_.row(k) + i);
      }
    }
  }

  HWY_INLINE void draw_duration(TileStreams& streams) {
    streams.draw(1, words_.row());
    sample(*paths_.run_durations, {words_.row(), tile_width, duration_.row()});
    reserved_ = streams;
    streams.skip<run_length - 1>();
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals duration = load(duration_.row() + i) * load(clock(0, mean_wait) + i);
      store(duration, duration_.row() + i);
      store(load(start_.row() + i) + duration, times_.row(run_length - 1) + i);
    }
  }

  /// Adds one more claim to the candidate events of each source that has one. False if none has.
  bool add_claims(std::size_t member) {
    bool added = false;
    for (std::size_t s = 0; s < candidates_.size(); ++s) {
      if (member >= paths_.sources[s].claims.size()) continue;
      added = true;
      sample(paths_.sources[s].claims[member],
             {words_.row(), length_ * tile_width, claims_.row(), log_weights_.row()});
      double* total = candidates_[s].claims.row();
      double* log_weight = candidates_[s].claim_log_weights.row();
      for (std::size_t i = 0; i < length_ * tile_width; i += lanes) {
        const Reals claim = hn::Min(load(claims_.row() + i), splat(paths_.claim_cap));
        store(member == 0 ? claim : load(total + i) + claim, total + i);
        store(load(log_weights_.row() + i) + (member == 0 ? splat(0) : load(log_weight + i)), log_weight + i);
      }
    }
    return added;
  }

  /// Each source keeps the time of its next claim; the earliest takes the next position of the run.
  /// A wait's log weight counts from the claim that ends it.
  void race_clocks(TileStreams& streams) {
    const std::size_t sources = candidates_.size();
    // The words that follow the last claim of an event make the waits.
    for (std::size_t member = 0; add_claims(member); ++member) streams.draw(length_, words_.row());
    for (std::size_t s = 0; s < sources; ++s) sample_waits(s, length_);

    for (std::size_t k = 0; k < length_; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals time = load(clock(0, next_arrival) + i);
        for (std::size_t s = 1; s < sources; ++s) time = hn::Min(time, load(clock(s, next_arrival) + i));
        Reals claim = splat(0);
        Reals log_weight = splat(0);
        Mask taken = hn::FirstN(real_tag, 0);
        for (std::size_t s = 0; s < sources; ++s) {
          const Candidates& drawn = candidates_[s];
          const Reals arrival = load(clock(s, next_arrival) + i);
          const Reals pending = load(clock(s, pending_log_weight) + i);
          const Mask wins = hn::AndNot(taken, arrival == time);
          taken = hn::Or(taken, wins);
          claim = hn::IfThenElse(wins, load(drawn.claims.row(k) + i), claim);
          log_weight = hn::IfThenElse(wins, load(drawn.claim_log_weights.row(k) + i) + pending, log_weight);
          const Reals later = hn::MulAdd(load(drawn.waits.row(k) + i), load(clock(s, mean_wait) + i), time);
          store(hn::IfThenElse(wins, later, arrival), clock(s, next_arrival) + i);
          store(hn::IfThenElse(wins, load(drawn.wait_log_weights.row(k) + i), pending),
                clock(s, pending_log_weight) + i);
        }
        store(time, times_.row(k) + i);
        store(claim, claims_.row(k) + i);
        store(log_weight, log_weights_.row(k) + i);
      }
    }
  }

  Tile<std::uint64_t, run_length> words_;
  Tile<double, run_length> claims_;
  Tile<double, run_length> log_weights_;
  Tile<double, run_length> times_;
  Tile<double> start_;
  Tile<double> duration_;
  TileStreams reserved_;

  const SurplusPaths& paths_;
  bool simple_;
  bool resolved_ = false;
  std::size_t first_state_;
  LivePaths live_;
  std::vector<Candidates> candidates_;
  std::size_t first_ = 0;
  std::size_t length_ = 0;
  std::size_t runs_ = 0;
  std::uint64_t claims_drawn_ = 0;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
