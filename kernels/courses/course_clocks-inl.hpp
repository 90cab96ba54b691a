// Merges the events of several streams with the calendar.
#if defined(CRAMER_KERNELS_COURSE_CLOCKS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_COURSE_CLOCKS_INL_HPP
#undef CRAMER_KERNELS_COURSE_CLOCKS_INL_HPP
#else
#define CRAMER_KERNELS_COURSE_CLOCKS_INL_HPP
#endif

#include <vector>

#include "kernels/courses/course_run-inl.hpp"
#include "kernels/surplus/live_paths-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The events that bring no claims.
struct Calendar {
  bool year_ends = false;
  std::span<const double> marks{};
  double tick_rate = 0;  ///< Of a Poisson process.

  [[nodiscard]] bool empty() const { return !year_ends && marks.empty() && tick_rate == 0; }
};

inline LivePaths::Column add_mean_waits(double intensity, std::span<const double> path_intensities,
                                        LivePaths& live) {
  const auto wait = [](double rate) { return 1 / std::max(rate, 1 / longest_mean_wait); };
  std::vector<double> each(path_intensities.size());
  std::ranges::transform(path_intensities, each.begin(), wait);
  return live.add_constant({wait(intensity), std::move(each)});
}

/// Each clock keeps the time of its next event, and the earliest takes the next row of the run. A renewal
/// clock opens at time 0, and a yearly one at the start of each year, with an event that has no claims but
/// draws the wait, the count or the total. So every draw belongs to an event, and can be weighted there.
class CourseClocks {
 public:
  static constexpr std::size_t columns_per_clock = 4;
  static constexpr std::size_t calendar_clocks = 3;

  CourseClocks(const Courses& courses, const Calendar& calendar, LivePaths& live)
      : courses_(courses), live_(live) {
    clocks_.reserve(courses.streams.size() + calendar_clocks);
    for (const CourseStream& stream : courses.streams) {
      Clock& clock = add_clock(static_cast<Pace>(stream.clock), EventKind::claims, 0);
      clock.stream = &stream;
      if (clock.pace == Pace::poisson) {
        clock.mean_wait = add_mean_waits(stream.intensity, stream.path_intensities, live);
      } else {
        clock.left = live.add_column();
        clock.year_end = live.add_column();
        clock.part = live.add_column();
      }
    }
    if (calendar.year_ends) add_clock(Pace::year_ends, EventKind::year_end, 1 + delay::year_end);
    if (calendar.tick_rate > 0)
      add_clock(Pace::poisson, EventKind::tick, 0).mean_wait = add_mean_waits(calendar.tick_rate, {}, live);
    if (calendar.marks.empty()) return;
    for (const double mark : calendar.marks) marks_.push_back(mark * (1 + delay::mark));
    marks_.push_back(std::numeric_limits<double>::max());
    add_clock(Pace::marks, EventKind::mark, marks_.front()).left = live.add_column();
  }

  void draw(TileStreams& streams, CourseRun& run) {
    if (live_.sweep() == 0) start(streams);
    streams.draw(run.length, words_.row());
    transform(ExponentialSampler{1}, {words_.row(), run.size(), exponentials_.row()});
    // An event that draws a count or a total has no claim, and takes the word of its first.
    streams.draw(run.length, claim_words_.row());
    for (Clock& clock : clocks_) {
      if (clock.stream == nullptr || clock.stream->timing == nullptr) continue;
      const std::uint64_t* words = clock.pace == Pace::renewal ? words_.row() : claim_words_.row();
      sample(*clock.stream->timing, {words, run.size(), clock.drawn.row(), clock.bins.row()});
    }
    for (double* values : {run.amounts, run.lines, run.bins, run.flows})
      std::fill_n(values, run.size() * run.width, 0.0);
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) race(k, i, run);
    }
    for (std::size_t claim = 0; claim < run.width; ++claim) {
      if (claim > 0) streams.draw(run.length, claim_words_.row());
      for (std::size_t s = 0; s < courses_.streams.size(); ++s) {
        const CourseStream& stream = courses_.streams[s];
        if (claim == 0 && stream.draw_row) draw_rows(s, run);
        if (claim < stream.claims.size() && stream.claims[claim].sampler != nullptr)
          draw_claims(s, claim, run);
      }
    }
  }

 private:
  /// It goes on from `CourseStream::Clock`.
  enum class Pace : std::uint8_t { poisson, renewal, yearly_counts, annual_total, year_ends, marks };

  struct Clock {
    // What each row of a run would draw if it fell to this clock.
    Tile<double, events_per_run> drawn;
    Tile<double, events_per_run> bins;
    const CourseStream* stream = nullptr;
    LivePaths::Column next;
    LivePaths::Column mean_wait;
    LivePaths::Column left;  ///< The events before it must open again; for marks, those that have passed.
    LivePaths::Column year_end;
    LivePaths::Column part;  ///< Of an annual total.
    Pace pace = Pace::poisson;
    EventKind kind = EventKind::claims;
  };

  struct Step {
    Reals next;
    Mask has_claims;
  };

  Clock& add_clock(Pace pace, EventKind kind, double first) {
    Clock& clock = clocks_.emplace_back();
    clock.pace = pace;
    clock.kind = kind;
    clock.next = live_.add_column({first});
    return clock;
  }

  void start(TileStreams& streams) {
    for (const Clock& clock : clocks_) {
      if (clock.pace != Pace::poisson) continue;
      streams.draw(1, words_.row());
      for (std::size_t i = 0; i < tile_width; i += lanes)
        store(standard_exponential(load(words_.row() + i)) * load(live_.here(clock.mean_wait) + i),
              live_.here(clock.next) + i);
    }
  }

  [[nodiscard]] HWY_INLINE Reals update(LivePaths::Column column, std::size_t i, Mask where,
                                        Reals value) const {
    double* values = live_.here(column) + i;
    const Reals updated = hn::IfThenElse(where, value, load(values));
    store(updated, values);
    return updated;
  }

  /// The earliest of n uniform times leaves a share exp(-E/n) of what was left of the year.
  HWY_INLINE Step advance_year(const Clock& clock, std::size_t k, std::size_t i, Mask wins, Reals time,
                               CourseRun& run) {
    const std::size_t at = k * tile_width + i;
    const Reals before = load(live_.here(clock.left) + i);
    const Mask opens = hn::And(wins, before < splat(1));
    const Mask has_claims = hn::AndNot(opens, wins);
    const bool is_total = clock.pace == Pace::annual_total;
    const Reals drawn = load(clock.drawn.row() + at);
    const Reals end = update(clock.year_end, i, opens, load(live_.here(clock.year_end) + i) + splat(1));
    const Reals left =
        update(clock.left, i, wins,
               hn::IfThenElse(opens, is_total ? splat(parts_of_a_flow) : drawn, before - splat(1)));
    store(hn::IfThenElse(opens, load(clock.bins.row() + at), load(run.timing_bins.row() + at)),
          run.timing_bins.row() + at);

    // A part of a total comes just inside its month.
    Reals next =
        hn::MulAdd(end - left / splat(parts_of_a_flow), splat(1 + 2 * delay::old_year_ends), splat(1e-10));
    if (is_total) {
      const Reals part = update(clock.part, i, opens, drawn / splat(parts_of_a_flow));
      const auto put = [&](double* values, Reals value) CRAMER_LAMBDA {
        values += run.slot(k, 0) + i;
        store(hn::IfThenElse(has_claims, value, load(values)), values);
      };
      put(run.amounts, part);
      put(run.lines, splat(clock.stream->claims.front().line));
      put(run.flows, splat(1));
    } else {
      next = hn::NegMulAdd(end - time,
                           expm1(hn::Neg(load(exponentials_.row() + at)) / hn::Max(left, splat(1))), time);
    }
    return {hn::IfThenElse(left < splat(1), end * splat(1 + delay::new_year), next), has_claims};
  }

  HWY_INLINE Step advance(const Clock& clock, std::size_t k, std::size_t i, Mask wins, Reals time,
                          CourseRun& run) {
    const std::size_t at = k * tile_width + i;
    switch (clock.pace) {
      case Pace::poisson:
        return {hn::MulAdd(load(exponentials_.row() + at), load(live_.here(clock.mean_wait) + i), time),
                wins};
      case Pace::renewal: {
        const Mask is_open = load(live_.here(clock.left) + i) > splat(0);
        std::ignore = update(clock.left, i, wins, splat(1));
        store(hn::IfThenElse(wins, load(clock.bins.row() + at), load(run.timing_bins.row() + at)),
              run.timing_bins.row() + at);
        return {time + hn::Min(load(clock.drawn.row() + at), splat(longest_mean_wait)),
                hn::And(wins, is_open)};
      }
      case Pace::year_ends:
        return {(year_of(time) + splat(1)) * splat(1 + delay::year_end), wins};
      case Pace::marks: {
        const Reals last = splat(static_cast<double>(marks_.size() - 1));
        const Reals passed =
            update(clock.left, i, wins, hn::Min(load(live_.here(clock.left) + i) + splat(1), last));
        return {look_up(marks_.data(), passed), wins};
      }
      default:
        return advance_year(clock, k, i, wins, time, run);
    }
  }

  HWY_INLINE void race(std::size_t k, std::size_t i, CourseRun& run) {
    Reals time = splat(std::numeric_limits<double>::infinity());
    for (const Clock& clock : clocks_) time = hn::Min(time, load(live_.here(clock.next) + i));
    store(splat(0), run.timing_bins.row(k) + i);
    Reals kind = splat(0);
    Reals counted = splat(0);
    Reals winner = splat(-1);
    Reals number = splat(0);
    Mask taken = hn::FirstN(real_tag, 0);
    for (const Clock& clock : clocks_) {
      const Mask wins = hn::AndNot(taken, load(live_.here(clock.next) + i) == time);
      taken = hn::Or(taken, wins);
      const Step step = advance(clock, k, i, wins, time, run);
      std::ignore = update(clock.next, i, wins, step.next);
      kind = hn::IfThenElse(wins, splat(clock.kind), kind);
      winner = hn::IfThenElse(step.has_claims, number, winner);
      if (clock.stream != nullptr && clock.stream->counted) counted = hn::IfThenElse(wins, splat(1), counted);
      number += splat(1);
    }
    store(time, run.times.row(k + 1) + i);
    store(kind, run.kinds.row(k) + i);
    store(counted, run.counted.row(k) + i);
    store(winner, winners_.row(k) + i);
  }

  /// All streams draw from the same words, of which only the winner's count.
  void draw_claims(std::size_t stream, std::size_t claim, CourseRun& run) {
    const auto [sampler, line] = courses_.streams[stream].claims[claim];
    sample(*sampler, {claim_words_.row(), run.size(), amounts_.row(), bins_.row()});
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Mask wins = load(winners_.row(k) + i) == splat(static_cast<double>(stream));
        const std::size_t at = run.slot(k, claim) + i;
        const Reals bin = load(bins_.row(k) + i);
        const Reals own_line =
            line < 0 ? look_up(&courses_.bins->rows[courses_.bins->leans], bin) : splat(line);
        store(hn::IfThenElse(wins, load(amounts_.row(k) + i), load(run.amounts + at)), run.amounts + at);
        store(hn::IfThenElse(wins, bin, load(run.bins + at)), run.bins + at);
        store(hn::IfThenElse(wins, own_line, load(run.lines + at)), run.lines + at);
      }
    }
  }

  void draw_rows(std::size_t stream, CourseRun& run) {
    for (std::size_t at = 0; at < run.size(); ++at) {
      if (winners_.values[at] != static_cast<double>(stream)) continue;
      row_.assign(run.width, {});
      const std::size_t first = run.slot(at / tile_width, 0) + at % tile_width;
      run.bins[first] = courses_.streams[stream].draw_row(claim_words_.values[at], row_);
      for (std::size_t claim = 0; claim < run.width; ++claim) {
        run.amounts[first + claim * tile_width] = row_[claim].amount;
        run.lines[first + claim * tile_width] = row_[claim].line;
        run.sums_insured[first + claim * tile_width] = row_[claim].sum_insured;
      }
    }
  }

  Tile<std::uint64_t, events_per_run> words_;
  Tile<std::uint64_t, events_per_run> claim_words_;
  Tile<double, events_per_run> exponentials_;
  Tile<double, events_per_run> winners_;  ///< The stream whose claims an event brings, or -1.
  Tile<double, events_per_run> amounts_;
  Tile<double, events_per_run> bins_;
  const Courses& courses_;
  LivePaths& live_;
  std::vector<Clock> clocks_;
  std::vector<double> marks_;
  std::vector<ListedClaim> row_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
