// Takes the events and small claims of a tile of years through the stages and layers of a programme.
#if defined(CRAMER_KERNELS_PROGRAMME_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_PROGRAMME_INL_HPP
#undef CRAMER_KERNELS_PROGRAMME_INL_HPP
#else
#define CRAMER_KERNELS_PROGRAMME_INL_HPP
#endif

#include "kernels/years/event_run-inl.hpp"
#include "kernels/years/years.hpp"
#include "monitor/monitor.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Amounts this close, relative to their size, are taken to be equal: what is left is rounding.
inline constexpr double rounding_slack = 1e-12;

HWY_INLINE Reals part_in(const Band& band, Reals amount) {
  return hn::Min(hn::Max(amount - splat(band.from), splat(0)), splat(band.width));
}

HWY_INLINE Reals value_of(std::span<const Band> bands, Reals amount) {
  Reals value = splat(0);
  for (const Band& band : bands) value = hn::MulAdd(part_in(band, amount), splat(band.slope), value);
  return value;
}

/// The same for a sum of many amounts, so that a year that misses or exhausts a band does so exactly. It
/// rounds as `Ramp` does, whose values the tallies hold exactly.
HWY_INLINE Reals value_of_total(std::span<const Band> bands, Reals total) {
  const Reals slack = total * splat(rounding_slack);
  Reals value = splat(0);
  for (const Band& band : bands) {
    Reals used = total - splat(band.from);
    used = hn::IfThenElseZero(used > slack, used);
    used =
        hn::IfThenElse(hn::And(used > splat(0), used + slack >= splat(band.width)), splat(band.width), used);
    value += used * splat(band.slope);
  }
  return value;
}

/// The part of a loss that falls in a band as it takes the year's total from `before` to `after`.
HWY_INLINE Reals part_in(const Band& band, Reals loss, Reals before, Reals after) {
  const Reals room = hn::Min(hn::Min(after - splat(band.from), splat(band.to) - before), splat(band.width));
  return hn::IfThenElseZero(room > before * splat(rounding_slack), hn::Min(loss, room));
}

class ProgrammeRunner {
 public:
  /// Losses are kept for so many lines, or for none.
  ProgrammeRunner(const ProgrammePlan& programme, const YearLosses& losses, std::size_t lines)
      : programme_(programme), losses_(losses), lines_(lines) {}

  /// Starts on the tile of years at this place of the losses.
  void open(std::size_t first) {
    first_ = first;
    const std::span<double> columns = losses_.columns();
    for (std::size_t at = first, stride = whole_tiles(losses_.years().size()); at < columns.size();
         at += stride) {
      for (std::size_t i = 0; i < tile_width; i += lanes) store(splat(0), &columns[at + i]);
    }
  }

  void take(const EventRun& run) {
    const std::size_t gross = programme_.layers.size();
    stop_.spend(run.size() * (1 + gross / 4));
    const double* subject = run.amounts.row();
    if (programme_.ground_up) record(gross, run, subject);
    for (const StagePlan& stage : programme_.stages) {
      const bool needs_net = programme_.ground_up || &stage != &programme_.stages.back();
      double* kept = kept_[subject == kept_.front().row() ? 1 : 0].row();
      if (needs_net) keep_bands(stage.kept, run, subject, kept);
      for (const std::size_t j : stage.plain) {
        find_losses(programme_.layers[j], run, subject);
        apply_layer<false>(j, run);
      }
      for (const AggregateStack& stack : stage.stacks) {
        find_losses(programme_.layers[stack.layers.front()], run, subject);
        if (needs_net) keep_unused(stack, run, kept);
        for (const std::size_t j : stack.layers) apply_layer<true>(j, run);
      }
      subject = kept;
    }
    if (programme_.ground_up) record(gross + 1, run, subject);
  }

  /// Until now a layer's `annual` has held its losses before the terms for the year.
  void close() {
    for (std::size_t j = 0; j < programme_.layers.size(); ++j) {
      const LayerPlan& layer = programme_.layers[j];
      const std::span<const Band> annual = layer.annual;
      const std::span<const Band> premium = layer.reinstatement_premium;
      const bool by_amount = !premium.empty() && !layer.pro_rata_time;
      double* totals = here(losses_.annual(j));
      double* paid = here(losses_.reinstated(j));
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals total = load(totals + i);
        store(value_of_total(annual, total), totals + i);
        if (by_amount) store(value_of_total(premium, total), paid + i);
      }
    }
  }

  /// Comes after `close`: no view with terms for the year has a share of small claims.
  void take(const SmallPool& pool) {
    const std::span<const std::uint64_t> years = losses_.years().subspan(first_);
    Tile<double> sums{};
    Tile<double> largest{};
    for (std::size_t i = 0; i < std::min(tile_width, years.size()); ++i) {
      sums.values[i] = pool.sums[years[i]];
      largest.values[i] = pool.largest[years[i]];
    }
    for (std::size_t view = 0; view < programme_.views(); ++view) {
      if (pool.shares[view] == 0) continue;
      const Reals share = splat(pool.shares[view]);
      double* totals = here(losses_.annual(view));
      double* peaks = here(losses_.largest(view));
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        store(hn::MulAdd(load(sums.row() + i), share, load(totals + i)), totals + i);
        store(hn::Max(load(largest.row() + i) * share, load(peaks + i)), peaks + i);
      }
    }
  }

 private:
  /// Up to this many lines, a pass in vectors for each line beats one scalar pass for all.
  static constexpr std::size_t few_lines = 2 * lanes;

  [[nodiscard]] double* here(std::span<double> column) const { return column.data() + first_; }

  static void keep_bands(std::span<const StagePlan::KeptBand> bands, const EventRun& run,
                         const double* subject, double* kept) {
    const std::size_t count = run.size();
    if (bands.empty()) std::fill_n(kept, count, 0.0);
    for (const StagePlan::KeptBand& own : bands) {
      const Band band{own.from, own.to, own.to - own.from, own.shares.front()};
      const double* by_line = own.shares.size() > 1 ? own.shares.data() : nullptr;
      const bool first = &own == bands.data();
      for (std::size_t i = 0; i < count; i += lanes) {
        const Reals share =
            by_line != nullptr ? look_up(by_line, load(run.lines.row() + i)) : splat(band.slope);
        store(hn::MulAdd(part_in(band, load(subject + i)), share, first ? splat(0) : load(kept + i)),
              kept + i);
      }
    }
  }

  /// What each event costs a layer before the terms for the year.
  void find_losses(const LayerPlan& layer, const EventRun& run, const double* subject) {
    const std::size_t count = run.size();
    double* losses = layer_losses_.row();
    if (layer.per_claim.empty()) std::fill_n(losses, count, 0.0);
    for (bool first = true; const Band band : layer.per_claim) {
      for (std::size_t i = 0; i < count; i += lanes)
        store(hn::MulAdd(part_in(band, load(subject + i)), splat(band.slope),
                         first ? splat(0) : load(losses + i)),
              losses + i);
      first = false;
    }
    if (layer.covers.empty()) return;
    const double* covers = layer.covers.data();
    for (std::size_t i = 0; i < count; i += lanes)
      store(load(losses + i) * look_up(covers, load(run.lines.row() + i)), losses + i);
  }

  /// Comes before the stack's layers take the run, while their totals are still those of the events before
  /// it.
  void keep_unused(const AggregateStack& stack, const EventRun& run, double* kept) {
    const std::size_t count = run.size();
    const double* totals = here(losses_.annual(stack.layers.front()));
    for (const Band band : stack.unused) {
      // Once a band without end has been reached, every loss lies within it, however small beside the total.
      const Reals passed = splat(std::isinf(band.to) ? band.from : std::numeric_limits<double>::infinity());
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals total = load(totals + i);
        for (std::size_t at = i; at < count; at += tile_width) {
          const Reals loss = load(layer_losses_.row() + at);
          const Reals before = total;
          total += loss;
          const Reals part = hn::IfThenElse(before >= passed, loss, part_in(band, loss, before, total));
          store(hn::MulAdd(part, splat(band.slope), load(kept + at)), kept + at);
        }
      }
    }
  }

  template <bool Aggregate>
  void apply_layer(std::size_t j, const EventRun& run) {
    const LayerPlan& layer = programme_.layers[j];
    if (layer.pro_rata_time) charge_by_time(j, run);
    const std::size_t count = run.size();
    const Band lowest = layer.annual.front();
    const std::span<const Band> higher = std::span(layer.annual).subspan(1);
    double* totals = here(losses_.annual(j));
    double* peaks = here(losses_.largest(j));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals + i);
      Reals peak = load(peaks + i);
      for (std::size_t at = i; at < count; at += tile_width) {
        const Reals loss = load(layer_losses_.row() + at);
        const Reals before = total;
        total += loss;
        Reals recovery = loss * splat(lowest.slope);
        if constexpr (Aggregate) {
          recovery = part_in(lowest, loss, before, total) * splat(lowest.slope);
          for (const Band& band : higher)
            recovery = hn::MulAdd(part_in(band, loss, before, total), splat(band.slope), recovery);
        }
        peak = hn::Max(peak, recovery);
        store(recovery, recoveries_.row() + at);
      }
      store(total, totals + i);
      store(peak, peaks + i);
    }
    if (lines_ > 0) record_by_line(j, run, recoveries_.row());
  }

  /// Each event pays for what it uses, times the share of the year that is left.
  void charge_by_time(std::size_t j, const EventRun& run) {
    const std::span<const Band> premium = programme_.layers[j].reinstatement_premium;
    double* paid = here(losses_.reinstated(j));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(here(losses_.annual(j)) + i);
      Reals charged = value_of(premium, total);
      Reals sum = load(paid + i);
      for (std::size_t at = i; at < run.size(); at += tile_width) {
        total += load(layer_losses_.row() + at);
        const Reals due = value_of(premium, total);
        sum = hn::MulAdd(due - charged, load(run.unexpired.row() + at), sum);
        charged = due;
      }
      store(sum, paid + i);
    }
  }

  HWY_INLINE void record(std::size_t view, const EventRun& run, const double* amounts) {
    const std::size_t count = run.size();
    double* totals = here(losses_.annual(view));
    double* peaks = here(losses_.largest(view));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals + i);
      Reals peak = load(peaks + i);
      for (std::size_t at = i; at < count; at += tile_width) {
        total += load(amounts + at);
        peak = hn::Max(peak, load(amounts + at));
      }
      store(total, totals + i);
      store(peak, peaks + i);
    }
    if (lines_ > 0) record_by_line(view, run, amounts);
  }

  void record_by_line(std::size_t view, const EventRun& run, const double* amounts) {
    const std::size_t count = run.size();
    if (lines_ > few_lines) {
      for (std::size_t i = 0; i < count; ++i)
        here(losses_.of_line(view, run.line(i)))[i % tile_width] += amounts[i];
      return;
    }
    for (std::size_t l = 0; l < lines_; ++l) {
      const Reals line = splat(static_cast<double>(l));
      double* totals = here(losses_.of_line(view, l));
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals total = load(totals + i);
        for (std::size_t at = i; at < count; at += tile_width)
          total += hn::IfThenElseZero(load(run.lines.row() + at) == line, load(amounts + at));
        store(total, totals + i);
      }
    }
  }

  Tile<double, events_per_run> layer_losses_;
  Tile<double, events_per_run> recoveries_;
  std::array<Tile<double, events_per_run>, 2> kept_;  ///< Stages write to each in turn.
  const ProgrammePlan& programme_;
  const YearLosses& losses_;
  std::size_t lines_;
  std::size_t first_ = 0;
  StopMeter stop_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
