// Follows courses until their losses have passed every level.
#if defined(CRAMER_KERNELS_RECORDS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_RECORDS_INL_HPP
#undef CRAMER_KERNELS_RECORDS_INL_HPP
#else
#define CRAMER_KERNELS_RECORDS_INL_HPP
#endif

#include "kernels/courses/bridge.hpp"
#include "kernels/courses/draw_ledger-inl.hpp"
#include "kernels/courses/event_feed-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Vectors find each run's losses and their peak. Only the few courses that pass a level are then looked at
/// singly.
///
/// Under a barrier, the surplus from u is the lesser of that without the barrier and that of a course which
/// began at the barrier. The latter is called the room, and when it runs out every level is passed.
class RecordFinder {
 public:
  RecordFinder(const Courses& courses, const RuinWatch& watch, const std::function<void(const Record&)>& sink)
      : feed_(courses, {}, 5),
        ledger_(courses, watch.counts_claims),
        courses_(courses),
        rules_(courses.rules),
        watch_(watch),
        sink_(sink) {
    LivePaths& live = feed_.live();
    paid_ = live.add_column();
    level_ = live.add_column({watch.levels.front()});
    position_ = live.add_column();
    if (rules_.volatility > 0) brownian_ = live.add_column();
    if (rules_.has_barrier())
      room_ = live.add_column({rules_.at_year_ends() ? 1e200 : rules_.barrier * (1 + rounding_slack)});
  }

  std::uint64_t run() {
    while (feed_.next()) {
      if (rules_.volatility > 0) add_brownian_steps();
      std::uint32_t suspects = rules_.interest > 0 ? add_costs<true>() : add_costs<false>();
      if (rules_.volatility > 0 && !rules_.at_year_ends()) suspects |= find_bridge_peaks();
      if (rules_.has_barrier()) suspects |= find_rooms();
      const std::uint32_t present = feed_.live().present();
      for (std::uint32_t bits = suspects & present; bits != 0;) examine(pop_lowest(bits));
      for (std::uint32_t bits = ledger_.is_idle() ? 0 : present & ~suspects; bits != 0;) {
        const std::size_t lane = pop_lowest(bits);
        ledger_.add(run_, lane, feed_.path(lane), 0, 2 * run_.length);
      }
      if (std::isfinite(watch_.safe_surplus)) release_the_safe();
    }
    return feed_.events_drawn();
  }

 private:
  static constexpr double never = -std::numeric_limits<double>::infinity();

  /// Where one course stands while it is examined.
  struct Cursor {
    std::size_t lane;
    std::uint32_t level;
    std::size_t half_steps = 0;  ///< In the ledger.
  };

  /// A discounted step has the variance σ² (v0² - v1²)/2δ, which is σ² times the annuity's gain and the mean
  /// of the v.
  HWY_NOINLINE void add_brownian_steps() {
    const double* annuities = feed_.annuities();
    const Reals rate = splat(rules_.volatility * rules_.volatility);
    const Reals tilt = splat(courses_.brownian_tilt);
    const bool discounted = rules_.interest > 0;
    std::copy_n(feed_.here(brownian_), tile_width, brownians_.row());
    for (std::size_t at = 0, count = run_.size(); at < count; at += lanes) {
      Reals variance = hn::Max(load(annuities + tile_width + at) - load(annuities + at), splat(0)) * rate;
      if (discounted)
        variance *= (load(run_.discounts.row() + at) + load(run_.discounts.row(1) + at)) * splat(0.5);
      const Reals step = hn::MulAdd(hn::Sqrt(variance), load(run_.normals.row() + at), tilt * variance);
      store(variance, variances_.row() + at);
      store(load(brownians_.row() + at) + step, brownians_.row(1) + at);
    }
    std::copy_n(brownians_.row(run_.length), tile_width, feed_.here(brownian_));
  }

  /// Finds the loss before and after each event. Returns the courses on which one of those passes their
  /// level.
  template <bool Discounted>
  HWY_NOINLINE std::uint32_t add_costs() {
    const double* annuities = feed_.annuities();
    const double* costs = feed_.costs();
    const Reals premium = splat(courses_.net_premium);
    const bool brownian = rules_.volatility > 0;
    const bool year_ends = rules_.at_year_ends();
    const bool drains = feed_.has_drains();
    const auto gain = [&](std::size_t at) CRAMER_LAMBDA {
      return brownian ? hn::MulSub(premium, load(annuities + at), load(brownians_.row() + at))
                      : premium * load(annuities + at);
    };
    std::uint32_t suspects = 0;
    for (std::size_t first = 0; first < tile_width; first += 2 * lanes) {
      std::array<Reals, 2> paid{load(feed_.here(paid_) + first), load(feed_.here(paid_) + first + lanes)};
      std::array<Reals, 2> peak{splat(never), splat(never)};
      for (std::size_t v = 0; v < 2; ++v)
        store(paid[v] - gain(first + v * lanes), losses_.row() + first + v * lanes);
      for (std::size_t row = first, count = run_.size(); row < count; row += tile_width) {
        for (std::size_t v = 0; v < 2; ++v) {
          const std::size_t at = row + v * lanes;
          const Reals income = gain(at + tile_width);
          if (drains)
            paid[v] = hn::MulAdd(load(run_.drains.row() + at),
                                 load(annuities + tile_width + at) - load(annuities + at), paid[v]);
          const Reals before = paid[v] - income;
          paid[v] = Discounted ? hn::MulAdd(load(costs + at), load(run_.discounts.row(1) + at), paid[v])
                               : paid[v] + load(costs + at);
          const Reals after = paid[v] - income;
          store(before, before_.row() + at);
          store(after, losses_.row(1) + at);
          peak[v] = hn::Max(
              peak[v], year_ends ? hn::IfThenElse(load(run_.kinds.row() + at) == splat(EventKind::year_end),
                                                  after, splat(never))
                                 : hn::Max(before, after));
        }
      }
      for (std::size_t v = 0; v < 2; ++v) {
        const std::size_t i = first + v * lanes;
        store(paid[v], feed_.here(paid_) + i);
        suspects |= mask_bits(peak[v] > load(feed_.here(level_) + i)) << i;
      }
    }
    return suspects;
  }

  /// Finds the greatest loss within each step that comes near enough to the level.
  HWY_NOINLINE std::uint32_t find_bridge_peaks() {
    std::uint32_t suspects = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals level = load(feed_.here(level_) + i);
      for (std::size_t at = i, count = run_.size(); at < count; at += tile_width) {
        const Reals from = load(losses_.row() + at);
        const Reals to = load(before_.row() + at);
        const Reals variance = load(variances_.row() + at);
        const Mask near = bridge_may_pass(level - from, level - to, variance);
        Reals peak = hn::Max(from, to);
        if (HWY_UNLIKELY(any(near))) {
          peak += hn::IfThenElseZero(near, bridge_excess(to - from, variance, load(run_.seeds.row() + at)));
          suspects |= mask_bits(peak > level) << i;
        }
        store(peak, peaks_.row() + at);
      }
    }
    return suspects;
  }

  /// The room is in the money of its day, since a discounted barrier would soon be lost in rounding.
  HWY_NOINLINE std::uint32_t find_rooms() {
    const Reals barrier = splat(rules_.barrier * (1 + rounding_slack));
    const double force = rules_.interest;
    std::uint32_t suspects = 0;
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals room = load(feed_.here(room_) + i);
      for (std::size_t at = i; at < run_.size(); at += tile_width) {
        const Reals wait = load(run_.times.row(1) + at) - load(run_.times.row() + at);
        room = grown(room, wait, force, splat(courses_.net_premium) - load(run_.drains.row() + at));
        if (rules_.volatility > 0)
          room = hn::NegMulAdd(brownian_deviation(wait, rules_), load(run_.normals.row() + at), room);
        if (!rules_.at_year_ends()) room = hn::Min(room, barrier);
        room -= load(feed_.costs() + at);
        const Mask seen = rules_.at_year_ends() ? load(run_.kinds.row() + at) == splat(EventKind::year_end)
                                                : hn::FirstN(real_tag, lanes);
        room = hn::IfThenElse(seen, hn::Min(room, barrier), room);
        store(room, rooms_.row() + at);
        suspects |= mask_bits(hn::And(seen, room < splat(0))) << i;
      }
      store(room, feed_.here(room_) + i);
    }
    return suspects;
  }

  void release_the_safe() {
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals discount = rules_.interest > 0 ? load(run_.discounts.row(run_.length) + i) : splat(1);
      const Reals surplus = load(feed_.here(level_) + i) - load(losses_.row(run_.length) + i);
      feed_.live().finish(mask_bits(surplus > discount * splat(watch_.safe_surplus)) << i);
    }
  }

  HWY_NOINLINE void examine(std::size_t lane) {
    Cursor cursor{lane, static_cast<std::uint32_t>(feed_.here(position_)[lane])};
    const std::span<const double> levels = watch_.levels;
    const bool always = !rules_.at_year_ends();
    const double* peaks = rules_.volatility > 0 ? peaks_.row() : before_.row();
    for (std::size_t k = 0; k < run_.length && cursor.level < levels.size(); ++k) {
      const std::size_t at = k * tile_width + lane;
      while (always && cursor.level < levels.size() && peaks[at] > levels[cursor.level])
        pass_between_events(cursor, k);
      if (run_.times.row(1)[at] > feed_.horizon()) break;
      if (always || run_.kinds.values[at] == static_cast<double>(EventKind::year_end))
        pass_at_event(cursor, k);
    }
    if (cursor.level == levels.size()) return feed_.live().finish(1U << lane);
    feed_.here(position_)[lane] = cursor.level;
    feed_.here(level_)[lane] = levels[cursor.level];
    ledger_.add(run_, lane, feed_.path(lane), cursor.half_steps, 2 * run_.length);
  }

  /// By the Brownian term, or for lack of income.
  void pass_between_events(Cursor& cursor, std::size_t k) {
    const std::size_t at = k * tile_width + cursor.lane;
    const double level = watch_.levels[cursor.level];
    const double start = run_.times.values[at];
    const double gap = level - losses_.values[at];
    const double income = courses_.net_premium - run_.drains.values[at];
    Record record{.first_level = cursor.level, .end_level = cursor.level + 1, .loss = level, .discount = 1};
    if (rules_.volatility > 0) {
      const double wait = run_.times.row(1)[at] - start;
      const double passed = wait * bridge_passage(gap, std::abs(level - before_.values[at]),
                                                  variances_.values[at], run_.seeds.values[at]);
      record.time = start + passed;
      record.brownian_loss = brownians_.values[at] + gap + income * passed;
    } else {
      record.time = term_of_annuity(rules_.interest,
                                    feed_.annuities()[at] + (income < 0 ? std::max(gap, 0.0) / -income : 0));
    }
    if (record.time <= feed_.horizon()) report(cursor, 2 * k, record);
    ++cursor.level;
  }

  HWY_INLINE void pass_at_event(Cursor& cursor, std::size_t k) {
    const std::size_t at = k * tile_width + cursor.lane;
    const double loss = losses_.row(1)[at];
    const double barrier_deficit = rules_.has_barrier() ? std::max(-rooms_.values[at], 0.0) : 0;
    const std::uint32_t first = cursor.level;
    while (cursor.level < watch_.levels.size() && (loss > watch_.levels[cursor.level] || barrier_deficit > 0))
      ++cursor.level;
    if (cursor.level == first) return;
    report(cursor, 2 * k + 1,
           {.first_level = first,
            .end_level = cursor.level,
            .time = run_.times.row(1)[at],
            .loss = loss,
            .discount = rules_.interest > 0 ? run_.discounts.row(1)[at] : 1,
            .barrier_deficit = barrier_deficit,
            .brownian_loss = rules_.volatility > 0 ? brownians_.row(1)[at] : 0});
  }

  void report(Cursor& cursor, std::size_t half_steps, Record record) {
    record.path = feed_.path(cursor.lane);
    ledger_.add(run_, cursor.lane, record.path, std::exchange(cursor.half_steps, half_steps), half_steps);
    record.log_factors = ledger_.log_factors(record.path);
    record.counts = ledger_.counts(record.path);
    sink_(record);
  }

  EventFeed feed_;
  // These two have the rows of `CourseRun::times`.
  Tile<double, events_per_run + 1> losses_;
  Tile<double, events_per_run + 1> brownians_;
  Tile<double, events_per_run> before_;     ///< The loss just before each event,
  Tile<double, events_per_run> peaks_;      ///< the greatest on the way there,
  Tile<double, events_per_run> variances_;  ///< and the variance of that way.
  Tile<double, events_per_run> rooms_;
  const CourseRun& run_ = feed_.run;
  DrawLedger ledger_;
  const Courses& courses_;
  const SurplusRules& rules_;
  const RuinWatch& watch_;
  const std::function<void(const Record&)>& sink_;
  LivePaths::Column paid_;
  LivePaths::Column level_;     ///< The next to pass,
  LivePaths::Column position_;  ///< and its place.
  LivePaths::Column brownian_;
  LivePaths::Column room_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
