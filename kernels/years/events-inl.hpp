// Draws the events of a tile of years, a run at a time.
#if defined(CRAMER_KERNELS_EVENTS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENTS_INL_HPP
#undef CRAMER_KERNELS_EVENTS_INL_HPP
#else
#define CRAMER_KERNELS_EVENTS_INL_HPP
#endif

#include <utility>
#include <vector>

#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/years/event_run-inl.hpp"
#include "kernels/years/years.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Amounts, lines and times have a stream each, so event k of a year always takes word k of each.
class EventDrawer {
 public:
  EventDrawer(const YearClaims& claims, bool timed)
      : claims_(claims), timed_(timed), remaining_(claims.lines.size()), tails_(claims.lines.size()) {
    run = {drawn_.row(), lines_.row(), unexpired_.row()};
    for (std::size_t l = 0; mixed() && l < claims.lines.size(); ++l) {
      tables_.emplace_back(pieces_of(l));
      has_atoms_ = has_atoms_ || !pieces_of(l).atoms.empty();
      if (!claims.lines[l].origins.empty()) origins_.resize(claims.lines.size() * tile_width);
    }
  }

  EventDrawer(const EventDrawer&) = delete;
  EventDrawer& operator=(const EventDrawer&) = delete;

  /// Starts on the first tile of these years, which have so many claims each. Tiles are opened in order.
  void open(std::span<const std::uint64_t> years, const double* totals) {
    const PathRange& range = claims_.range;
    rows_left_ = most_of(totals);
    totals_ = totals;
    years_ = years.data();
    rows_done_ = 0;
    run.rows = 0;
    if (rows_left_ == 0) return;
    if (ahead_used_ == ahead_rows_ && !mixed() && 2 * rows_left_ <= events_per_run) draw_ahead(years, totals);
    if (ahead_used_ == ahead_rows_) amounts_ = TileStreams(range.key, range.first, years.data());
    if (mixed()) picks_ = TileStreams(range.key.for_purpose(0), range.first, years.data());
    if (timed_) clocks_ = TileStreams(range.key.for_purpose(1), range.first, years.data());
    if (timed_) time_left_.values.fill(1);
    if (!origins_.empty()) open_origins_.assign(claims_.lines.size(), 0);
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      const LineEvents& line = claims_.lines[l];
      for (std::size_t i = 0; mixed() && i < tile_width; ++i) remaining_[l].values[i] = line.counts[years[i]];
      for (std::size_t i = 0; !line.shapes.empty() && i < tile_width; ++i) {
        tails_[l].row(0)[i] = line.shapes[years[i]];
        tails_[l].row(1)[i] = line.scales[years[i]] / line.shapes[years[i]];
      }
    }
    for (std::size_t i = 0; i < tile_width; i += lanes) store(load(totals + i), left_.row() + i);
  }

  /// False when the tile is done. Years that have run out get claims of 0.
  bool next() {
    rows_done_ += run.rows;
    run.rows = std::min(rows_left_, events_per_run);
    rows_left_ -= run.rows;
    if (run.rows == 0) return false;
    if (timed_) draw_times();
    double* drawn = drawn_.row();
    if (ahead_used_ < ahead_rows_) {
      drawn = ahead_.row(std::exchange(ahead_used_, ahead_used_ + run.rows));
    } else {
      draw_amounts();
    }
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      if (!claims_.lines[l].shapes.empty()) stretch_tail(l, drawn);
    }
    for (std::size_t i = 0, count = run.rows * tile_width; i < tile_width; i += lanes) {
      Reals left = load(left_.row() + i);
      for (std::size_t at = i; at < count; at += tile_width, left -= splat(1))
        store(hn::IfThenElseZero(left > splat(0), hn::Min(load(drawn + at), splat(1e300))),
              drawn_.row() + at);
      store(left, left_.row() + i);
    }
    return true;
  }

  /// The claims of one of the tile's years that this run and later ones hold.
  [[nodiscard]] std::size_t claims_left(std::size_t lane) const {
    const auto total = static_cast<std::size_t>(static_cast<std::int64_t>(totals_[lane]));
    return total - std::min(total, rows_done_);
  }
  [[nodiscard]] std::size_t claims_in_run(std::size_t lane) const {
    return std::min(claims_left(lane), run.rows);
  }

  EventRun run;

 private:
  [[nodiscard]] bool mixed() const { return claims_.lines.size() > 1; }
  [[nodiscard]] const PieceSampler& pieces_of(std::size_t line) const {
    return std::get<PieceSampler>(*claims_.lines[line].sampler);
  }

  /// A sampler needs long passes, so the amounts of several tiles with few claims are drawn together.
  void draw_ahead(std::span<const std::uint64_t> years, const double* totals) {
    std::size_t drawn = 0;
    for (std::size_t first = 0; first < years.size(); first += tile_width) {
      const std::size_t rows = most_of(totals + first);
      if (drawn + rows > events_per_run) break;
      TileStreams(claims_.range.key, claims_.range.first, &years[first]).draw(rows, words_.row(drawn));
      drawn += rows;
    }
    sample(*claims_.lines[0].sampler, {words_.row(), drawn * tile_width, ahead_.row()});
    ahead_rows_ = drawn;
    ahead_used_ = 0;
  }

  void draw_amounts() {
    if (mixed()) pick_lines();
    amounts_.draw(run.rows, words_.row());
    if (!origins_.empty()) take_words_from_origins();
    if (!mixed())
      return sample(*claims_.lines[0].sampler, {words_.row(), run.rows * tile_width, drawn_.row()});
    evaluate_pieces([this, tables = tables_.data()](std::size_t i)
                        CRAMER_LAMBDA { return tables[run.line(i)]; },
                    {words_.row(), run.size(), drawn_.row()});
    for (std::size_t i = 0; has_atoms_ && i < run.size(); ++i) {
      double& amount = drawn_.values[i];
      if (amount < 0) amount = pieces_of(run.line(i)).atom_at(-amount);
    }
  }

  /// A picked year has the very claims that made its total.
  void take_words_from_origins() {
    for (std::size_t lane = 0; lane < tile_width; ++lane) {
      for (std::size_t at = lane, end = claims_in_run(lane) * tile_width; at < end; at += tile_width) {
        const std::size_t l = run.line(at);
        const LineEvents& line = claims_.lines[l];
        if (line.origins.empty()) continue;
        LoneStream& stream = origins_[l * tile_width + lane];
        if ((open_origins_[l] >> lane & 1U) == 0)
          stream = LoneStream(stream_seed(line.origin_key, line.origins[years_[lane]]));
        open_origins_[l] |= 1U << lane;
        words_.values[at] = stream.next();
      }
    }
  }

  /// The earliest of n uniform times leaves a share exp(-E/n) of what was left.
  void draw_times() {
    clocks_.draw(run.rows, words_.row());
    transform(ExponentialSampler{-1}, {words_.row(), run.rows * tile_width, unexpired_.row()});
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals left = load(left_.row() + i);
      Reals share = load(time_left_.row() + i);
      for (std::size_t k = 0; k < run.rows; ++k, left -= splat(1)) {
        share = hn::IfThenElse(left > splat(0),
                               share * exp(load(unexpired_.row(k) + i) / hn::Max(left, splat(1))), share);
        store(share, unexpired_.row(k) + i);
      }
      store(share, time_left_.row() + i);
    }
  }

  /// Draws without replacement from the year's claims.
  void pick_lines() {
    picks_.draw(run.rows, words_.row());
    const std::span<Tile<double>> remaining = remaining_;
    for (std::size_t k = 0, rows = run.rows; k < rows; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals left = hn::Max(load(left_.row() + i) - splat(static_cast<double>(k)), splat(0));
        Reals position = unit_uniform(load(words_.row(k) + i)) * left;
        Reals line = splat(0);
        Reals number = splat(0);
        for (Tile<double>& own : remaining) {
          const Reals count = load(own.row() + i);
          const Mask here = hn::And(position >= splat(0), position < count);
          line = hn::IfThenElse(here, number, line);
          store(hn::IfThenElse(here, count - splat(1), count), own.row() + i);
          position -= count;
          number += splat(1);
        }
        store(line, lines_.row(k) + i);
      }
    }
  }

  void stretch_tail(std::size_t l, double* amounts) {
    const Reals threshold = splat(claims_.lines[l].threshold);
    for (std::size_t i = 0; i < run.rows * tile_width; i += lanes) {
      const Reals value = load(amounts + i);
      const Reals growth = expm1((value - threshold) * load(tails_[l].row(0) + i % tile_width));
      const Mask in_tail =
          hn::And(value > threshold, load(lines_.row() + i) == splat(static_cast<double>(l)));
      store(hn::IfThenElse(in_tail, hn::MulAdd(growth, load(tails_[l].row(1) + i % tile_width), threshold),
                           value),
            amounts + i);
    }
  }

  Tile<double, events_per_run> drawn_;
  Tile<double, events_per_run> lines_{};
  Tile<double, events_per_run> unexpired_;
  Tile<double, events_per_run> ahead_;
  Tile<std::uint64_t, events_per_run> words_;
  Tile<double> left_;  ///< Claims still to come; negative once a year has run out.
  Tile<double> time_left_;
  TileStreams amounts_;
  TileStreams picks_;
  TileStreams clocks_;

  const YearClaims& claims_;
  bool timed_;
  std::vector<Tile<double>> remaining_;      ///< By line.
  std::vector<Tile<double, 2>> tails_;       ///< Shape, and scale over shape, by line.
  std::vector<PieceLookup> tables_;          ///< By line, if there are several.
  std::vector<LoneStream> origins_;          ///< By line and lane, if some line has origins.
  std::vector<std::uint32_t> open_origins_;  ///< By line, a bit for each lane.
  bool has_atoms_ = false;
  const std::uint64_t* years_ = nullptr;
  const double* totals_ = nullptr;
  std::size_t rows_done_ = 0;
  std::size_t rows_left_ = 0;
  std::size_t ahead_rows_ = 0;
  std::size_t ahead_used_ = 0;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
