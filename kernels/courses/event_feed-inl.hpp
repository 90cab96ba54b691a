// Draws the events of a range of courses and what they cost, a run at a time.
#if defined(CRAMER_KERNELS_EVENT_FEED_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENT_FEED_INL_HPP
#undef CRAMER_KERNELS_EVENT_FEED_INL_HPP
#else
#define CRAMER_KERNELS_EVENT_FEED_INL_HPP
#endif

#include <memory>

#include "kernels/courses/course_clocks-inl.hpp"
#include "kernels/courses/net_costs-inl.hpp"
#include "kernels/surplus/path_streams-inl.hpp"
#include "monitor/monitor.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Each call of `next` moves to one tile of live courses and draws its next run. All courses take the same
/// runs, so one's draws depend neither on its neighbours nor on its surplus.
class EventFeed {
 public:
  /// The caller may add up to `own_columns` to `live()` before the first run.
  EventFeed(const Courses& courses, Calendar calendar, std::size_t own_columns)
      : run(courses.claims_of_an_event),
        courses_(courses),
        horizon_(courses.horizon * (1 + delay::horizon)),
        live_(courses.range.count,
              PathStreams::columns + 2 + own_columns + courses.layer_costs.size() +
                  CourseClocks::columns_per_clock * (courses.streams.size() + CourseClocks::calendar_clocks)),
        streams_(courses.range, live_),
        time_(live_.add_column()) {
    calendar.year_ends =
        courses.rules.at_year_ends() || std::ranges::any_of(courses.layer_costs, &LayerCosts::settles);
    if (calendar.empty() && has_one_plain_stream()) {
      const CourseStream& stream = courses.streams.front();
      mean_wait_ = add_mean_waits(stream.intensity, stream.path_intensities, live_);
      std::fill_n(run.lines, events_per_run * tile_width, std::max(stream.claims.front().line, 0.0));
      run.counted.values.fill(stream.counted ? 1 : 0);
    } else {
      clocks_ = std::make_unique<CourseClocks>(courses, calendar, live_);
    }
    if (courses.programme != nullptr) net_costs_ = std::make_unique<NetCosts>(courses, live_);
  }

  /// False when every course has finished.
  bool next() {
    if (run.length != 0) live_.finish(past_horizon());
    if (!live_.next()) return false;
    run.length = live_.sweep() < first_runs.size() ? first_runs[live_.sweep()] : events_per_run;
    events_drawn_ += run.length * hwy::PopCount(live_.present());
    stop_.spend(run.size() * run.width * (1 + courses_.layer_costs.size()));

    std::copy_n(here(time_), tile_width, run.times.row());
    TileStreams streams = streams_.resume();
    if (clocks_) {
      clocks_->draw(streams, run);
      if (courses_.rules.volatility > 0) {
        streams.draw(run.length, run.seeds.row());
        transform(NormalSampler(), {run.seeds.row(), run.size(), run.normals.row()});
      }
    } else {
      draw_plain(streams);
    }
    std::copy_n(run.times.row(run.length), tile_width, here(time_));
    if (courses_.rules.interest > 0) discount();
    if (courses_.weighted && courses_.bins->timed()) find_periods();
    if (courses_.thinned) thin(streams);
    streams_.save(streams);
    costs_ = find_costs();
    return true;
  }

  LivePaths& live() { return live_; }
  [[nodiscard]] double* here(LivePaths::Column column) const { return live_.here(column); }
  [[nodiscard]] std::uint32_t path(std::size_t lane) const { return streams_.path(lane); }
  [[nodiscard]] double horizon() const { return horizon_; }
  [[nodiscard]] std::uint64_t events_drawn() const { return events_drawn_; }
  /// A row for each event.
  [[nodiscard]] const double* costs() const { return costs_; }
  /// The present value of an income of 1 a year, in the rows of `run.times`.
  [[nodiscard]] const double* annuities() const {
    return courses_.rules.interest > 0 ? run.annuities.row() : run.times.row();
  }

  CourseRun run;

 private:
  static constexpr std::array<std::size_t, 3> first_runs{4, 4, 8};

  [[nodiscard]] bool has_one_plain_stream() const {
    return courses_.streams.size() == 1 && courses_.streams.front().clock == CourseStream::Clock::poisson &&
           run.width == 1 && !courses_.streams.front().draw_row;
  }

  [[nodiscard]] std::uint32_t past_horizon() const {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes)
      bits |= mask_bits(load(run.times.row(run.length) + i) > splat(horizon_)) << i;
    return bits;
  }

  /// The low half of a word as the middle of one of 2^32 equal cells of (0, 2^32).
  static HWY_INLINE Reals low_half(Words word) {
    return from_bits((word & splat_word(0xffffffff)) | bits_of(splat(0x1p52))) - splat(0x1p52 - 0.5);
  }

  /// A claim takes a word. A wait takes half of one, and so does a Brownian step.
  HWY_NOINLINE void draw_plain(TileStreams& streams) {
    const std::size_t count = run.size();
    const bool brownian = courses_.rules.volatility > 0;
    const std::size_t rows = brownian ? run.length : run.length / 2;
    double* waits = run.times.row(1);
    streams.draw(rows, run.seeds.row());
    map(run.seeds.row(), waits, rows * tile_width,
        [](Words word) CRAMER_LAMBDA { return minus_log<32>(low_half(word)); });
    if (brownian) {
      draw_normals();
    } else {
      map(run.seeds.row(), waits + count / 2, count / 2,
          [](Words word) CRAMER_LAMBDA { return minus_log<32>(low_half(hn::ShiftRight<32>(word))); });
    }
    const double* mean_wait = here(mean_wait_);
    for (std::size_t at = 0; at < count; at += tile_width) {
      for (std::size_t i = 0; i < tile_width; i += lanes)
        store(hn::MulAdd(load(waits + at + i), load(mean_wait + i), load(run.times.row() + at + i)),
              waits + at + i);
    }

    const auto [sampler, line] = courses_.streams.front().claims.front();
    streams.draw(run.length, words_.row());
    sample(*sampler, {words_.row(), count, run.amounts, courses_.bins != nullptr ? run.bins : nullptr});
    for (std::size_t i = 0; line < 0 && i < count; i += lanes)
      store(look_up(&courses_.bins->rows[courses_.bins->leans], load(run.bins + i)), run.lines + i);
    if (courses_.thinned && courses_.streams.front().counted) run.counted.values.fill(1);
  }

  void draw_normals() {
    for (std::size_t i = 0; i < run.size(); i += lanes)
      store((load(run.seeds.row() + i) & splat_word(0xffffffff00000000)) | splat_word(0x80000000),
            words_.row() + i);
    transform(NormalSampler(), {words_.row(), run.size(), run.normals.row()});
  }

  HWY_NOINLINE void discount() {
    const Reals force = splat(-courses_.rules.interest);
    const Reals term = splat(-1 / courses_.rules.interest);
    for (std::size_t first = 0, count = run.size() + tile_width; first < count; first += 4 * lanes) {
      std::array<SplitExponential, 4> factors;
      for (std::size_t v = 0; v < 4; ++v)
        factors[v] = split_exponential(load(run.times.row() + first + v * lanes) * force);
      for (std::size_t v = 0; v < 4; ++v) {
        const auto [power, excess] = factors[v];
        store(hn::MulAdd(power, excess, power), run.discounts.row() + first + v * lanes);
        store(hn::MulAdd(power, excess, power - splat(1)) * term, run.annuities.row() + first + v * lanes);
      }
    }
  }

  void find_periods() {
    const Bins& bins = *courses_.bins;
    const std::size_t last = bins.steady.size() / bins.stride() - 1;
    for (std::size_t i = 0; last > 0 && i < run.size(); i += lanes) {
      const Reals period = hn::Min(hn::Floor(load(run.times.row(1) + i) / splat(bins.window)),
                                   splat(static_cast<double>(last)));
      store(period * splat(static_cast<double>(bins.stride())), run.periods.row() + i);
    }
    if (courses_.rules.interest == 0) run.discounts.values.fill(1);
  }

  /// An event that is exp(f) times as common as it truly is stays with the probability exp(-f (1 - m)), and
  /// is then exp(f m) times as common.
  void thin(TileStreams& streams) {
    const Bins& bins = *courses_.bins;
    const std::size_t lean = courses_.lean;
    streams.draw(run.length, words_.row());
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals log_factor = splat(0);
        for (std::size_t claim = 0; claim < run.width; ++claim)
          log_factor += look_up(&bins.rows[lean], load(run.bins + run.slot(k, claim) + i));
        const Reals period = load(run.periods.row(k) + i);
        const Reals strength =
            hn::MulAdd(look_up(&bins.fading[lean], period), load(run.discounts.row(k + 1) + i),
                       look_up(&bins.steady[lean], period));
        const Mask stays =
            standard_exponential(load(words_.row(k) + i)) >= log_factor * (splat(1) - strength);
        const auto sieve = [&](double* values) CRAMER_LAMBDA {
          store(hn::IfThenElseZero(stays, load(values + i)), values + i);
        };
        sieve(run.counted.row(k));
        for (std::size_t claim = 0; claim < run.width; ++claim) {
          sieve(run.amounts + run.slot(k, claim));
          sieve(run.bins + run.slot(k, claim));
        }
      }
    }
  }

  const double* find_costs() {
    if (net_costs_) return net_costs_->take(run);
    if (!courses_.year_costs.empty()) return look_up_years();
    if (run.width == 1) return run.amounts;
    std::fill_n(sums_.row(), run.size(), 0.0);
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t claim = 0; claim < run.width; ++claim)
        add_values(run.amounts + run.slot(k, claim), tile_width, sums_.row(k));
    }
    return sums_.row();
  }

  const double* look_up_years() {
    const Reals paths = splat(static_cast<double>(courses_.range.count));
    const Reals last = splat(static_cast<double>(courses_.year_costs.size() - 1));
    for (std::size_t i = 0; i < run.size(); i += lanes) {
      const Reals year = hn::Max(year_of(load(run.times.row(1) + i)) - splat(1), splat(0));
      const Reals place = hn::Min(hn::MulAdd(year, paths, load(streams_.numbers() + i % tile_width)), last);
      store(hn::IfThenElseZero(load(run.kinds.row() + i) == splat(EventKind::year_end),
                               look_up(courses_.year_costs.data(), place)),
            sums_.row() + i);
    }
    return sums_.row();
  }

  Tile<std::uint64_t, events_per_run> words_;
  Tile<double, events_per_run> sums_;
  const Courses& courses_;
  double horizon_;
  LivePaths live_;
  PathStreams streams_;
  LivePaths::Column time_;
  LivePaths::Column mean_wait_;
  std::unique_ptr<CourseClocks> clocks_;  ///< Unless there is a single Poisson stream and no calendar.
  std::unique_ptr<NetCosts> net_costs_;
  const double* costs_ = nullptr;
  std::uint64_t events_drawn_ = 0;
  StopMeter stop_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
