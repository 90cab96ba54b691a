// Draws the events of a range of courses and what they cost, a run at a time.
#if defined(CRAMER_KERNELS_EVENT_FEED_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENT_FEED_INL_HPP
#undef CRAMER_KERNELS_EVENT_FEED_INL_HPP
#else
#define CRAMER_KERNELS_EVENT_FEED_INL_HPP
#endif

#include <memory>
#include <optional>

#include "kernels/courses/course_clocks-inl.hpp"
#include "kernels/courses/large_claims-inl.hpp"
#include "kernels/sampling/halves-inl.hpp"
#include "kernels/sampling/quick_claims-inl.hpp"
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
              PathStreams::columns + 5 + own_columns + courses.layer_costs.size() +
                  CourseClocks::columns_per_clock * (courses.streams.size() + CourseClocks::calendar_clocks)),
        streams_(courses.range, live_),
        time_(live_.add_column()),
        has_drains_(std::ranges::count(courses.streams, CourseStream::Clock::annual_total,
                                       &CourseStream::clock) > 0) {
    if (has_drains_) {
      drain_ = live_.add_column();
      drain_start_ = live_.add_column();
    }
    calendar.year_ends =
        courses.rules.at_year_ends() || std::ranges::any_of(courses.layer_costs, &LayerCosts::settles);
    if (calendar.empty() && has_one_plain_stream()) {
      const CourseStream& stream = courses.streams.front();
      mean_wait_ = add_mean_waits(stream.intensity, stream.path_intensities, live_);
      std::fill_n(run.lines, events_per_run * tile_width, std::max(stream.claims.front().line, 0.0));
      run.counted.values.fill(stream.counted ? 1 : 0);
      quick_claims_ = QuickClaims::of(*stream.claims.front().sampler);
      if (const double rate = courses.rules.interest / stream.intensity;
          stream.path_intensities.empty() && rate <= greatest_decay_rate)
        decay_rate_ = rate;
    } else {
      clocks_ = std::make_unique<CourseClocks>(courses, calendar, live_);
    }
    if (!courses.small_shares.empty()) {
      large_claims_ = std::make_unique<LargeClaims>(courses, live_);
    } else if (courses.programme != nullptr) {
      net_costs_ = std::make_unique<NetCosts>(courses, live_);
    }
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
      if (courses_.rules.volatility > 0) streams.draw(run.length, run.seeds.row());
    } else {
      draw_plain(streams);
    }
    if (courses_.rules.volatility > 0) {
      streams.draw(run.length / 2, words_.row());
      make_normals(words_.row(), run.length / 2, run.normals.row());
    }
    std::copy_n(run.times.row(run.length), tile_width, here(time_));
    if (courses_.rules.interest > 0)
      decay_rate_ > 0 ? discount_by_steps() : discount(run.size() + tile_width);
    if (courses_.weighted && courses_.bins->timed()) find_periods();
    if (courses_.thinned) thin(streams);
    streams_.save(streams);
    incurred_ = find_costs();
    costs_ = has_drains_ ? spread_totals() : incurred_;
    return true;
  }

  LivePaths& live() { return live_; }
  [[nodiscard]] double* here(LivePaths::Column column) const { return live_.here(column); }
  [[nodiscard]] std::uint32_t path(std::size_t lane) const { return streams_.path(lane); }
  [[nodiscard]] double horizon() const { return horizon_; }
  [[nodiscard]] std::uint64_t events_drawn() const { return events_drawn_; }
  /// A row for each event: what it costs, and what of that is paid at once.
  [[nodiscard]] const double* incurred() const { return incurred_; }
  [[nodiscard]] const double* costs() const { return costs_; }
  [[nodiscard]] bool has_drains() const { return has_drains_; }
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

  /// A wait takes half a word.
  HWY_NOINLINE void draw_plain(TileStreams& streams) {
    const std::size_t count = run.size();
    streams.draw(run.length / 2, waits_.row());
    make_exponentials(waits_.row(), count / 2);
    const double* mean_waits = here(mean_wait_);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals mean_wait = load(mean_waits + i);
      Reals time = load(run.times.row() + i);
      for (std::size_t at = i, to = tile_width + i; at < count / 2; at += tile_width) {
        for (const Reals wait : widen(load(waits_.row() + at)))
          store(time = hn::MulAdd(wait, mean_wait, time),
                run.times.row() + std::exchange(to, to + tile_width));
      }
    }

    const auto [sampler, line] = courses_.streams.front().claims.front();
    if (quick_claims_) return draw_quickly(*quick_claims_, streams);
    streams.draw(run.length, run.seeds.row());
    sample(*sampler, {run.seeds.row(), count, run.amounts, courses_.bins != nullptr ? run.bins : nullptr});
    for (std::size_t i = 0; line < 0 && i < count; i += lanes)
      store(look_up(&courses_.bins->rows[courses_.bins->leans], load(run.bins + i)), run.lines + i);
    if (courses_.thinned && courses_.streams.front().counted) run.counted.values.fill(1);
  }

  void draw_quickly(QuickClaims& claims, TileStreams& streams) {
    static_assert(events_per_run <= 2 * QuickClaims::most_rows);
    const std::size_t rows = run.length / 2;
    streams.draw(rows, words_.row());
    claims.draw(words_.row(), rows, run.amounts);
    for (std::size_t i = 0; courses_.rules.volatility > 0 && i < rows * tile_width; i += lanes) {
      store(load(words_.row() + i), run.seeds.row() + i);
      store(hn::Not(load(words_.row() + i)), run.seeds.row(rows) + i);
    }
  }

  /// Each run starts from the exact factor, so the errors of single precision do not add up.
  HWY_NOINLINE void discount_by_steps() {
    const std::size_t count = run.size() / 2;
    discount(tile_width);
    make_decays(waits_.row(), decay_rate_, count, waits_.row());
    const Reals term = splat(1 / courses_.rules.interest);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals factor = load(run.discounts.row() + i);
      Reals annuity = load(run.annuities.row() + i);
      for (std::size_t at = i, to = tile_width + i; at < count; at += tile_width) {
        for (const Reals decay : widen(load(waits_.row() + at))) {
          store(annuity = hn::MulAdd(factor, decay * term, annuity), run.annuities.row() + to);
          store(factor = hn::NegMulAdd(factor, decay, factor),
                run.discounts.row() + std::exchange(to, to + tile_width));
        }
      }
    }
  }

  /// Of the first so many times.
  HWY_NOINLINE void discount(std::size_t count) {
    const Reals force = splat(-courses_.rules.interest);
    const Reals term = splat(-1 / courses_.rules.interest);
    for (std::size_t first = 0; first < count; first += 4 * lanes) {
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
      const Reals period = hn::Min(hn::Floor(load(run.times.row(1) + i) * splat(1 / bins.window)),
                                   splat(static_cast<double>(last)));
      store(period * splat(static_cast<double>(bins.stride())), run.periods.row() + i);
    }
    if (courses_.rules.interest == 0) run.discounts.values.fill(1);
  }

  /// An event that is exp(f) times as common as it truly is stays with the probability exp(-f (1 - m)), and
  /// is then exp(f m) times as common.
  HWY_NOINLINE void thin(TileStreams& streams) {
    const Bins& bins = *courses_.bins;
    const double* log_factors = &bins.rows[courses_.lean];
    const std::optional<std::size_t> period = courses_.period;
    const Reals own_period = splat(static_cast<double>(period.value_or(0) * bins.stride()));
    const std::size_t width = run.width;
    streams.draw(run.length / 2, words_.row());
    make_exponentials(words_.row(), run.size() / 2);
    for (std::size_t k = 0, length = run.length; k < length; ++k) {
      double* own_bins = run.bins + run.slot(k, 0);
      double* amounts = run.amounts + run.slot(k, 0);
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals weakness = period
                                   ? hn::IfThenZeroElse(load(run.periods.row(k) + i) == own_period, splat(1))
                                   : splat(1) - load(run.discounts.row(k + 1) + i);
        Reals log_factor = splat(0);
        for (std::size_t at = i; at < width * tile_width; at += tile_width)
          log_factor += look_up(log_factors, load(own_bins + at));
        const std::array<Reals, 2> exponentials = widen(load(words_.row(k / 2) + i));
        const Mask stays = (k % 2 == 0 ? exponentials[0] : exponentials[1]) >= log_factor * weakness;
        const auto sieve = [&](double* values)
                               CRAMER_LAMBDA { store(hn::IfThenElseZero(stays, load(values)), values); };
        sieve(run.counted.row(k) + i);
        for (std::size_t at = i; at < width * tile_width; at += tile_width) {
          sieve(amounts + at);
          sieve(own_bins + at);
        }
      }
    }
  }

  const double* find_costs() {
    if (large_claims_) return large_claims_->take(run);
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

  /// What a month's parts of the annual totals cost is paid evenly over that month.
  const double* spread_totals() {
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals drain = load(here(drain_) + i);
      Reals start = load(here(drain_start_) + i);
      for (std::size_t k = 0; k < run.length; ++k) {
        const Mask is_part = load(run.flows + run.slot(k, 0) + i) > splat(0);
        const Reals time = load(run.times.row(k + 1) + i);
        const Reals cost = load(incurred_ + k * tile_width + i);
        store(drain, run.drains.row(k) + i);
        store(hn::IfThenZeroElse(is_part, cost), due_.row(k) + i);
        drain = hn::IfThenElse(
            is_part, hn::MulAdd(cost, splat(parts_of_a_flow), hn::IfThenElseZero(time == start, drain)),
            drain);
        start = hn::IfThenElse(is_part, time, start);
      }
      store(drain, here(drain_) + i);
      store(start, here(drain_start_) + i);
    }
    return due_.row();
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

  Tile<std::uint64_t, events_per_run / 2> words_;
  Tile<std::uint64_t, events_per_run / 2> waits_;
  Tile<double, events_per_run> sums_;
  Tile<double, events_per_run> due_;
  std::optional<QuickClaims> quick_claims_;
  const Courses& courses_;
  double horizon_;
  LivePaths live_;
  PathStreams streams_;
  LivePaths::Column time_;
  LivePaths::Column mean_wait_;
  std::unique_ptr<CourseClocks> clocks_;  ///< Unless there is a single Poisson stream and no calendar.
  std::unique_ptr<NetCosts> net_costs_;
  std::unique_ptr<LargeClaims> large_claims_;
  double decay_rate_ = 0;  ///< δ/λ, if the discount can go by the waits.
  const double* incurred_ = nullptr;
  const double* costs_ = nullptr;
  LivePaths::Column drain_;
  LivePaths::Column drain_start_;
  bool has_drains_;
  std::uint64_t events_drawn_ = 0;
  StopMeter stop_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
