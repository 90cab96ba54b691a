// Draws the claims and arrival times of a range of paths, a run of claims at a time.
#if defined(CRAMER_KERNELS_WALKER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_WALKER_INL_HPP
#undef CRAMER_KERNELS_WALKER_INL_HPP
#else
#define CRAMER_KERNELS_WALKER_INL_HPP
#endif

#include <optional>

#include "kernels/sampling/quick_claims-inl.hpp"
#include "kernels/surplus/clocks-inl.hpp"
#include "kernels/surplus/path_streams-inl.hpp"
#include "monitor/monitor.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Each call of `next` moves to one tile of live paths and draws its next run of claims. All paths take the
/// same runs (2, 2, 4, then 16 claims), so a path's draws never depend on its neighbours or on the horizon.
///
/// With a single Poisson source a long run draws only its duration. The arrivals inside it are sorted
/// uniforms, which `resolve_times` works out on request from words that the stream reserves for them.
class Walker {
 public:
  /// The caller may add up to `own_columns` to `live()` before the first run.
  Walker(const SurplusPaths& paths, std::size_t own_columns)
      : paths_(paths),
        live_(paths.range.count, 5 + ClockRace::columns_per_source * paths.sources.size() + own_columns),
        streams_(paths.range, live_),
        time_(live_.add_column()),
        horizon_(
            live_.add_constant({paths.horizon, {paths.path_horizons.begin(), paths.path_horizons.end()}})) {
    const ClaimSource& first = paths.sources.front();
    if (paths.sources.size() == 1 && first.waits == nullptr && first.yearly == nullptr &&
        first.claims.size() == 1) {
      mean_wait_ = add_mean_waits(first, live_);
      quick_claims_ = QuickClaims::of(first.claims.front());
    } else {
      race_.emplace(paths, live_);
    }
  }

  LivePaths& live() { return live_; }

  /// False when every path has finished.
  HWY_INLINE bool next() {
    if (run_.length != 0) live_.finish(past_horizon());
    if (!live_.next()) return false;
    run_.length = live_.sweep() < first_runs.size() ? first_runs[live_.sweep()] : run_length;
    claims_drawn_ += run_.length * hwy::PopCount(live_.present());
    stop_.spend(run_.length * tile_width);
    draw_run();
    return true;
  }

  void resolve_times() {
    if (resolved_) return;
    resolved_ = true;
    reserved_.draw(time_words, words_.row());
    make_sorted_uniforms<run_length - 1>(words_.row(), run_.times.row());
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals start = load(start_.row() + i);
      const Reals duration = load(duration_.row() + i);
      for (std::size_t k = 0; k + 1 < run_length; ++k)
        store(hn::MulAdd(load(run_.times.row(k) + i), duration, start), run_.times.row(k) + i);
    }
  }

  [[nodiscard]] std::size_t length() const { return run_.length; }
  [[nodiscard]] std::uint64_t claims_drawn() const { return claims_drawn_; }

  // Rows of the current tile.
  [[nodiscard]] const double* claims(std::size_t k) const { return run_.claims.row(k); }
  [[nodiscard]] const double* log_weights(std::size_t k) const { return run_.log_weights.row(k); }
  [[nodiscard]] const double* times(std::size_t k) const { return run_.times.row(k); }
  [[nodiscard]] const double* start() const { return start_.row(); }
  [[nodiscard]] const double* end() const { return run_.times.row(run_.length - 1); }
  [[nodiscard]] const double* horizon() const { return here(horizon_); }
  [[nodiscard]] double* here(LivePaths::Column column) const { return live_.here(column); }

  [[nodiscard]] std::uint32_t path(std::size_t lane) const { return streams_.path(lane); }
  [[nodiscard]] std::uint32_t present() const { return live_.present(); }

  /// The paths for which this run is the last.
  [[nodiscard]] HWY_INLINE std::uint32_t past_horizon() const {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes)
      bits |= mask_bits(load(end() + i) > load(horizon() + i)) << i;
    return bits & present();
  }

 private:
  static constexpr std::array<std::size_t, 3> first_runs{2, 2, 4};
  static constexpr std::size_t time_words = run_length / 2;
  static_assert(run_length <= 2 * QuickClaims::most_rows);

  HWY_NOINLINE void draw_run() {
    double* time = here(time_);
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(time + i), start_.row() + i);
    resolved_ = race_ || run_.length < run_length;
    if (race_) {
      draw_race(*race_);
    } else if (resolved_) {
      draw_short_run();
    } else {
      draw_long_run();
    }
    const double* last = end();
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(last + i), time + i);
  }

  HWY_NOINLINE void draw_race(ClockRace& race) {
    TileStreams streams = streams_.resume();
    if (live_.sweep() == 0) race.start(streams);
    race.draw(streams, run_);
    streams_.save(streams);
  }

  [[nodiscard]] std::size_t claim_words() const { return quick_claims_ ? run_.length / 2 : run_.length; }

  HWY_INLINE void sample_claims() {
    double* log_weights = paths_.weighted ? run_.log_weights.row() : nullptr;
    if (quick_claims_)
      return quick_claims_->draw(words_.row(), claim_words(), run_.claims.row(), log_weights);
    sample(paths_.sources[0].claims[0],
           {words_.row(), run_.length * tile_width, run_.claims.row(), log_weights});
  }

  /// The words of the claims, then one for each wait.
  HWY_INLINE void draw_short_run() {
    const std::size_t length = run_.length;
    TileStreams streams = streams_.resume();
    streams.draw(claim_words() + length, words_.row());
    streams_.save(streams);
    transform(ExponentialSampler{1}, {words_.row(claim_words()), length * tile_width, run_.times.row()});
    const double* mean_wait = here(mean_wait_);
    const double* before = start_.row();
    for (std::size_t k = 0; k < length; ++k) {
      double* times = run_.times.row(k);
      for (std::size_t i = 0; i < tile_width; i += lanes)
        store(hn::MulAdd(load(times + i), load(mean_wait + i), load(before + i)), times + i);
      before = times;
    }
    sample_claims();
  }

  /// The words of the claims, one for the duration, then those reserved for the arrivals.
  HWY_INLINE void draw_long_run() {
    TileStreams streams = streams_.restore();
    streams.draw(claim_words() + 1, words_.row());
    reserved_ = streams;
    streams.skip<time_words>();
    streams_.save(streams);
    sample(*paths_.run_durations, {words_.row(claim_words()), tile_width, duration_.row()});
    sample_claims();
    const double* mean_wait = here(mean_wait_);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals duration = load(duration_.row() + i) * load(mean_wait + i);
      store(duration, duration_.row() + i);
      store(load(start_.row() + i) + duration, run_.times.row(run_length - 1) + i);
    }
  }

  Tile<std::uint64_t, run_length + 1> words_;
  Run run_;
  Tile<double> start_;
  Tile<double> duration_;
  TileStreams reserved_;
  std::optional<QuickClaims> quick_claims_;
  std::optional<ClockRace> race_;  ///< Unless there is a single Poisson source.

  const SurplusPaths& paths_;
  LivePaths live_;
  PathStreams streams_;
  LivePaths::Column time_;
  LivePaths::Column horizon_;
  LivePaths::Column mean_wait_;
  std::uint64_t claims_drawn_ = 0;
  StopMeter stop_;
  bool resolved_ = false;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
