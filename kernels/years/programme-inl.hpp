// Takes the events and small claims of a tile of years through the stages and layers of a programme.
#if defined(CRAMER_KERNELS_PROGRAMME_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_PROGRAMME_INL_HPP
#undef CRAMER_KERNELS_PROGRAMME_INL_HPP
#else
#define CRAMER_KERNELS_PROGRAMME_INL_HPP
#endif

#include "kernels/years/claim_terms-inl.hpp"
#include "kernels/years/years.hpp"
#include "monitor/monitor.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// With `Listed` claims an event may have several, which meet the terms for the year together.
template <bool Listed>
class ProgrammeRunner {
 public:
  /// Losses are kept for so many lines, or for none. No run may have more than `rows`.
  ProgrammeRunner(const ProgrammePlan& programme, const YearLosses& losses, std::size_t lines,
                  std::size_t rows)
      : programme_(programme), losses_(losses), lines_(lines), scratch_(rows) {}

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
    const double* subject = inflated_claims(programme_, run, scratch_);
    if (programme_.ground_up) record(gross, run, subject);
    for (const StagePlan& stage : programme_.stages) {
      const bool needs_net = programme_.ground_up || &stage != &programme_.stages.back();
      double* kept = scratch_.kept_of(subject);
      if (needs_net) keep_bands(stage.kept, run, subject, kept);
      for (const std::size_t j : stage.plain) {
        find_losses(programme_.layers[j], Listed, run, subject, scratch_);
        apply_layer<false>(j, run);
      }
      for (const AggregateStack& stack : stage.stacks) {
        find_losses(programme_.layers[stack.layers.front()], Listed, run, subject, scratch_);
        if (needs_net) keep_unused(stack, run, kept);
        for (const std::size_t j : stack.layers) apply_layer<true>(j, run);
      }
      for (const std::size_t j : stage.subtracted) {
        find_losses(programme_.layers[j], Listed, run, subject, scratch_);
        programme_.layers[j].aggregate ? apply_layer<true>(j, run) : apply_layer<false>(j, run);
        if (needs_net) subtract_recoveries(run, subject, scratch_.recoveries, kept);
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
      [[maybe_unused]] double* events = here(losses_.largest_event(view));
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        store(hn::MulAdd(load(sums.row() + i), share, load(totals + i)), totals + i);
        store(hn::Max(load(largest.row() + i) * share, load(peaks + i)), peaks + i);
        if constexpr (Listed) store(hn::Max(load(peaks + i), load(events + i)), events + i);
      }
    }
  }

 private:
  /// Up to this many lines, a pass in vectors for each line beats one scalar pass for all.
  static constexpr std::size_t few_lines = 2 * lanes;

  [[nodiscard]] double* here(std::span<double> column) const { return column.data() + first_; }

  /// Comes before the stack's layers take the run, while their totals are still those of the events before
  /// it.
  void keep_unused(const AggregateStack& stack, const EventRun& run, double* kept) {
    if constexpr (!Listed) return add_unused(stack, run, kept);
    std::fill_n(scratch_.spare, run.size(), 0.0);
    add_unused(stack, run, scratch_.spare);
    spread_events(run, scratch_.event_shares, scratch_.spare);
    add_values(scratch_.spare, run.size(), kept);
  }

  void add_unused(const AggregateStack& stack, const EventRun& run, double* kept) {
    const std::size_t count = run.size();
    const double* losses = scratch_.layer_losses;
    const double* totals = here(losses_.annual(stack.layers.front()));
    for (const Band band : stack.unused) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals total = load(totals + i);
        for (std::size_t at = i; at < count; at += tile_width) {
          const Reals loss = load(losses + at);
          const Reals before = total;
          total += loss;
          const Reals part = kept_part_in(band, loss, before, total);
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
    const double* losses = scratch_.layer_losses;
    double* recoveries = scratch_.recoveries;
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals + i);
      Reals peak = load(peaks + i);
      for (std::size_t at = i; at < count; at += tile_width) {
        const Reals loss = load(losses + at);
        const Reals before = total;
        total += loss;
        Reals recovery = loss * splat(lowest.slope);
        if constexpr (Aggregate) {
          recovery = part_in(lowest, loss, before, total) * splat(lowest.slope);
          for (const Band& band : higher)
            recovery = hn::MulAdd(part_in(band, loss, before, total), splat(band.slope), recovery);
        }
        peak = hn::Max(peak, recovery);
        store(recovery, recoveries + at);
      }
      store(total, totals + i);
      if constexpr (!Listed) store(peak, peaks + i);
    }
    if (sums_events(layer, Listed)) spread_events(run, scratch_.event_shares, recoveries);
    if constexpr (Listed) raise_peaks(run, recoveries, peaks, here(losses_.largest_event(j)));
    if (lines_ > 0) record_by_line(j, run, recoveries);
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
        total += load(scratch_.layer_losses + at);
        const Reals due = value_of(premium, total);
        sum = hn::MulAdd(due - charged, load(run.unexpired + at), sum);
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
      if constexpr (!Listed) store(peak, peaks + i);
    }
    if constexpr (Listed) raise_peaks(run, amounts, peaks, here(losses_.largest_event(view)));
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
          total += hn::IfThenElseZero(load(run.lines + at) == line, load(amounts + at));
        store(total, totals + i);
      }
    }
  }

  const ProgrammePlan& programme_;
  const YearLosses& losses_;
  std::size_t lines_;
  StageScratch scratch_;
  std::size_t first_ = 0;
  StopMeter stop_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
