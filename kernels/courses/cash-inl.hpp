// Follows the surplus of courses from one initial value, with its dividends and injections.
#if defined(CRAMER_KERNELS_CASH_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_CASH_INL_HPP
#undef CRAMER_KERNELS_CASH_INL_HPP
#else
#define CRAMER_KERNELS_CASH_INL_HPP
#endif

#include "kernels/courses/event_feed-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

class CashFollower {
 public:
  CashFollower(const Courses& courses, double initial_surplus, std::span<const double> marks,
               const std::function<void(const Standing&)>& sink)
      : feed_(courses, {.marks = marks, .tick_rate = courses.rules.tick_rate()}, columns + 1),
        rules_(courses.rules),
        premium_(courses.net_premium),
        tie_(rounding_slack * initial_surplus),
        marks_(static_cast<std::uint32_t>(marks.size())),
        sink_(sink) {
    std::array<double, columns> starts{};
    starts[surplus] = rules_.at_year_ends() ? initial_surplus : std::min(initial_surplus, rules_.barrier);
    starts[dividends] = initial_surplus - starts[surplus];
    starts[tick_discount] = 1;
    for (std::size_t column = 0; column < columns; ++column)
      state_[column] = feed_.live().add_column({starts[column]});
    next_mark_ = feed_.live().add_column();
  }

  void run() {
    while (feed_.next()) {
      std::uint32_t due = 0;
      for (std::size_t i = 0; i < tile_width; i += lanes) due |= advance(i) << i;
      for (due &= feed_.live().present(); due != 0;) report(pop_lowest(due));
    }
  }

 private:
  enum Column : std::uint8_t { surplus, dividends, injections, ended, tick_discount, columns };
  using State = std::array<Reals, columns>;

  [[nodiscard]] HWY_INLINE Reals discount_at(Reals time) const {
    return rules_.discount > 0 ? exp(time * splat(-rules_.discount)) : splat(1);
  }

  [[nodiscard]] HWY_INLINE Reals income_at(std::size_t at) const {
    return splat(premium_) - load(run_.drains.row() + at);
  }

  /// The surplus is at the barrier B after ln(1 + δ (B - U)/(δU + c))/δ, and from then on pays out δB + c.
  HWY_INLINE void pay_income(State& state, Reals from, Reals start, Reals wait, Reals income) const {
    const Reals barrier = splat(rules_.barrier);
    const Mask reached = state[surplus] > barrier;
    if (!any(reached)) return;
    const Reals force = splat(rules_.interest);
    Reals climb = hn::IfThenElseZero(reached, (barrier - from) / hn::MulAdd(from, force, income));
    if (rules_.interest > 0) {
      // ln(w)/(w - 1) is true to the rounded w, so small rates keep their digits.
      const Reals growth = hn::MulAdd(climb, force, splat(1));
      climb *=
          hn::IfThenElse(growth > splat(1), log(hn::Max(growth, splat(1))) / (growth - splat(1)), splat(1));
    }
    Reals term = hn::Max(wait - climb, splat(0));
    if (rules_.discount > 0)
      term = discount_at(start + climb) * expm1(term * splat(-rules_.discount)) / splat(-rules_.discount);
    state[dividends] += hn::IfThenElseZero(reached, term * hn::MulAdd(barrier, force, income));
    state[surplus] = hn::Min(state[surplus], barrier);
  }

  /// What happens on the way to an event, if the surplus is always watched.
  HWY_INLINE void watch_the_way(State& state, Reals from, Reals start, Reals wait, std::size_t at) const {
    if (rules_.has_barrier()) return pay_income(state, from, start, wait, income_at(at));
    // What annual totals take beyond the income is made good at the next event, which is within a month.
    if (rules_.injections && rules_.volatility == 0) return;
    Reals least = hn::Min(from, state[surplus]);
    if (rules_.volatility > 0) {
      const Reals variance = wait * splat(rules_.volatility * rules_.volatility);
      const Mask near = bridge_may_pass(from, state[surplus], variance);
      if (any(near))
        least -= hn::IfThenElseZero(
            near, bridge_excess(state[surplus] - from, variance, load(run_.seeds.row() + at)));
    }
    const Mask short_of_funds = least < splat(-tie_);
    if (rules_.injections) {
      const Reals needed = hn::IfThenElseZero(short_of_funds, hn::Neg(least));
      state[injections] = hn::MulAdd(needed, state[tick_discount], state[injections]);
      state[surplus] += needed;
    } else {
      state[surplus] = hn::IfThenZeroElse(short_of_funds, state[surplus]);
      state[ended] = hn::IfThenElse(short_of_funds, splat(1), state[ended]);
    }
  }

  HWY_INLINE void observe(State& state, Reals time, Mask seen) const {
    const Mask short_of_funds = hn::And(seen, state[surplus] < splat(-tie_));
    const Mask above = hn::And(seen, state[surplus] > splat(rules_.barrier));
    if (!any(hn::Or(short_of_funds, above))) return;
    const Reals discount = discount_at(time);
    state[dividends] += hn::IfThenElseZero(above, (state[surplus] - splat(rules_.barrier)) * discount);
    state[surplus] = hn::IfThenElse(above, splat(rules_.barrier), state[surplus]);
    if (rules_.injections) {
      state[injections] -= hn::IfThenElseZero(short_of_funds, state[surplus] * discount);
      state[surplus] = hn::IfThenZeroElse(short_of_funds, state[surplus]);
    } else {
      state[ended] = hn::IfThenElse(short_of_funds, splat(1), state[ended]);
    }
  }

  [[nodiscard]] HWY_INLINE State after_event(State state, std::size_t at) const {
    const Reals start = load(run_.times.row() + at);
    const Reals time = load(run_.times.row(1) + at);
    const Reals wait = hn::Max(time - start, splat(0));
    const Reals kind = load(run_.kinds.row() + at);
    const Reals from = state[surplus];
    state[surplus] = hn::Min(grown(from, wait, rules_.interest, income_at(at)), splat(1e300));
    if (rules_.volatility > 0)
      state[surplus] =
          hn::NegMulAdd(brownian_deviation(wait, rules_), load(run_.normals.row() + at), state[surplus]);
    if (!rules_.at_year_ends()) watch_the_way(state, from, start, wait, at);
    state[surplus] -= hn::IfThenElseZero(state[ended] == splat(0), load(feed_.costs() + at));
    observe(state, time,
            rules_.at_year_ends() ? kind == splat(EventKind::year_end) : hn::FirstN(real_tag, lanes));
    state[tick_discount] *=
        hn::IfThenElse(kind == splat(EventKind::tick), splat(1 - 1 / SurplusRules::ticks_per_fall), splat(1));
    return state;
  }

  /// Returns the lanes that have met a mark, or have ended.
  std::uint32_t advance(std::size_t i) {
    State state;
    for (std::size_t column = 0; column < columns; ++column)
      state[column] = load(feed_.here(state_[column]) + i);
    Mask marked = hn::FirstN(real_tag, 0);
    for (std::size_t at = i; at < run_.size(); at += tile_width) {
      const State next = after_event(state, at);
      const Mask goes_on = state[ended] == splat(0);
      for (std::size_t column = 0; column < columns; ++column)
        state[column] = hn::IfThenElse(goes_on, next[column], state[column]);
      for (std::size_t column = 0; column < rows_.size(); ++column)
        store(state[column], rows_[column].row() + at);
      marked = hn::Or(marked, load(run_.kinds.row() + at) == splat(EventKind::mark));
    }
    for (std::size_t column = 0; column < columns; ++column)
      store(state[column], feed_.here(state_[column]) + i);
    return mask_bits(hn::Or(marked, state[ended] > splat(0)));
  }

  void report(std::size_t lane) {
    auto mark = static_cast<std::uint32_t>(feed_.here(next_mark_)[lane]);
    const auto report_row = [&](std::size_t k) {
      const auto value = [&](Column column) { return rows_[column].row(k)[lane]; };
      sink_(
          {feed_.path(lane), mark++, value(surplus), value(dividends), value(injections), value(ended) > 0});
    };
    for (std::size_t k = 0; k < run_.length && mark < marks_; ++k) {
      if (run_.kinds.row(k)[lane] == static_cast<double>(EventKind::mark)) report_row(k);
    }
    while (mark < marks_ && feed_.here(state_[ended])[lane] > 0) report_row(run_.length - 1);
    feed_.here(next_mark_)[lane] = mark;
    if (mark == marks_) feed_.live().finish(1U << lane);
  }

  EventFeed feed_;
  std::array<Tile<double, events_per_run>, tick_discount> rows_;  ///< The state after each event.
  const CourseRun& run_ = feed_.run;
  const SurplusRules& rules_;
  double premium_;
  double tie_;  ///< A deficit this small is rounding.
  std::uint32_t marks_;
  const std::function<void(const Standing&)>& sink_;
  std::array<LivePaths::Column, columns> state_;
  LivePaths::Column next_mark_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
