// Takes the events of courses through a programme whose terms for the year renew.
#if defined(CRAMER_KERNELS_NET_COSTS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_NET_COSTS_INL_HPP
#undef CRAMER_KERNELS_NET_COSTS_INL_HPP
#else
#define CRAMER_KERNELS_NET_COSTS_INL_HPP
#endif

#include <vector>

#include "kernels/courses/course_run-inl.hpp"
#include "kernels/surplus/live_paths-inl.hpp"
#include "kernels/years/claim_terms-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// An event costs the cedant its net claims and the reinstatement premiums that it sets off, and a year's end
/// what the layers then settle.
class NetCosts {
 public:
  NetCosts(const Courses& courses, LivePaths& live)
      : programme_(*courses.programme),
        costs_(courses.layer_costs),
        listed_(courses.listed),
        live_(live),
        scratch_(courses.claims_of_an_event * events_per_run),
        before_(courses.claims_of_an_event * events_per_run * tile_width),
        totals_(programme_.layers.size()) {
    for (std::size_t j = 0; j < totals_.size(); ++j) {
      if (!remembers(j)) continue;
      totals_[j] = live.add_column();
      has_years_ = true;
    }
  }

  /// Returns a row for each event.
  const double* take(const CourseRun& run) {
    const EventRun claims = run.claims();
    for (std::size_t i = 0; i < claims.size(); i += lanes)
      store(hn::Min(load(run.amounts + i), splat(1e300)), run.amounts + i);
    if (has_years_) find_new_years(run);
    const double* subject = inflated_claims(programme_, claims, scratch_);
    for (const StagePlan& stage : programme_.stages) {
      double* kept = scratch_.kept_of(subject);
      keep_bands(stage.kept, claims, subject, kept);
      for (const std::size_t j : stage.plain) {
        if (!remembers(j)) continue;
        add_up(j, run, subject);
        charge(j, run);
      }
      for (const AggregateStack& stack : stage.stacks) {
        add_up(stack.layers.front(), run, subject);
        keep_unused(stack.unused, claims, kept);
        for (const std::size_t j : stack.layers) charge(j, run);
      }
      for (const std::size_t j : stage.subtracted) subtract(j, run, subject, kept);
      subject = kept;
    }
    if (!has_years_ && run.width == 1) return subject;
    if (!has_years_) std::fill_n(charges_.row(), run.size(), 0.0);
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t claim = 0; claim < run.width; ++claim)
        add_values(subject + run.slot(k, claim), tile_width, charges_.row(k));
    }
    return charges_.row();
  }

 private:
  [[nodiscard]] bool remembers(std::size_t j) const {
    const LayerPlan& layer = programme_.layers[j];
    return layer.aggregate || !layer.reinstatement_premium.empty() || costs_[j].settles();
  }

  void find_new_years(const CourseRun& run) {
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals year = year_of(load(run.times.row() + i));
      for (std::size_t k = 0; k < run.length; ++k) {
        const Reals before = std::exchange(year, year_of(load(run.times.row(k + 1) + i)));
        store(hn::VecFromMask(real_tag, year == before), same_year_.row(k) + i);
        store(splat(0), charges_.row(k) + i);
      }
    }
  }

  /// Finds a layer's losses, and the year's total before each.
  void add_up(std::size_t j, const CourseRun& run, const double* subject) {
    find_losses(programme_.layers[j], listed_, run.claims(), subject, scratch_);
    const double* losses = scratch_.layer_losses;
    double* before = before_.data();
    const double* totals = live_.here(totals_[j]);
    const std::size_t width = run.width;
    std::array<Reals, tile_width / lanes> total;
    for (std::size_t v = 0; v < total.size(); ++v) total[v] = load(totals + v * lanes);
    for (std::size_t k = 0, length = run.length; k < length; ++k) {
      for (std::size_t v = 0; v < total.size(); ++v)
        total[v] = hn::And(total[v], load(same_year_.row(k) + v * lanes));
      for (std::size_t claim = 0; claim < width; ++claim, before += tile_width, losses += tile_width) {
        for (std::size_t v = 0; v < total.size(); ++v) {
          store(total[v], before + v * lanes);
          total[v] += load(losses + v * lanes);
        }
      }
    }
    for (std::size_t v = 0; v < total.size(); ++v) store(total[v], live_.here(totals_[j]) + v * lanes);
  }

  /// Adds what falls in each of the bands to `sums`.
  void add_parts(std::span<const Band> bands, std::size_t count, double* sums) const {
    const double* losses = scratch_.layer_losses;
    const double* totals = before_.data();
    for (const Band band : bands) {
      for (std::size_t i = 0; i < count; i += lanes) {
        const Reals loss = load(losses + i);
        const Reals before = load(totals + i);
        store(hn::MulAdd(kept_part_in(band, loss, before, before + loss), splat(band.slope), load(sums + i)),
              sums + i);
      }
    }
  }

  void keep_unused(std::span<const Band> unused, const EventRun& claims, double* kept) const {
    if (!listed_) return add_parts(unused, claims.size(), kept);
    std::fill_n(scratch_.spare, claims.size(), 0.0);
    add_parts(unused, claims.size(), scratch_.spare);
    spread_events(claims, scratch_.event_shares, scratch_.spare);
    add_values(scratch_.spare, claims.size(), kept);
  }

  void subtract(std::size_t j, const CourseRun& run, const double* subject, double* kept) {
    const LayerPlan& layer = programme_.layers[j];
    const EventRun claims = run.claims();
    double* recoveries = scratch_.recoveries;
    if (remembers(j)) {
      add_up(j, run, subject);
      std::fill_n(recoveries, claims.size(), 0.0);
      add_parts(layer.annual, claims.size(), recoveries);
      charge(j, run);
    } else {
      find_losses(layer, listed_, claims, subject, scratch_);
      for (std::size_t i = 0; i < claims.size(); i += lanes)
        store(load(scratch_.layer_losses + i) * splat(layer.annual.front().slope), recoveries + i);
    }
    if (sums_events(layer, listed_)) spread_events(claims, scratch_.event_shares, recoveries);
    subtract_recoveries(claims, subject, recoveries, kept);
  }

  void charge(std::size_t j, const CourseRun& run) {
    const LayerPlan& layer = programme_.layers[j];
    for (const Band band : layer.reinstatement_premium)
      reinstate(band, band.slope * costs_[j].initial_premium, layer.pro_rata_time, run);
    if (costs_[j].settles()) settle(layer, costs_[j], run);
  }

  void reinstate(Band band, double price, bool pro_rata_time, const CourseRun& run) {
    const double* losses = scratch_.layer_losses;
    const double* totals = before_.data();
    const std::size_t width = run.width;
    for (std::size_t k = 0, length = run.length; k < length; ++k) {
      const double* times = run.times.row(k + 1);
      double* charges = charges_.row(k);
      for (std::size_t claim = 0; claim < width; ++claim, losses += tile_width, totals += tile_width) {
        for (std::size_t i = 0; i < tile_width; i += lanes) {
          const Reals loss = load(losses + i);
          const Reals before = load(totals + i);
          Reals used = hn::Min(part_in(band, before + loss) - part_in(band, before), loss);
          if (pro_rata_time) used *= hn::Max(year_of(load(times + i)) - load(times + i), splat(0));
          store(hn::MulAdd(used, splat(price), load(charges + i)), charges + i);
        }
      }
    }
  }

  /// A year's end has no claims, so the total before it is the year's.
  void settle(const LayerPlan& layer, const LayerCosts& costs, const CourseRun& run) {
    for (std::size_t k = 0; k < run.length; ++k) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Mask ends = load(run.kinds.row(k) + i) == splat(EventKind::year_end);
        if (!any(ends)) continue;
        const Reals loss = value_of_total(layer.annual, load(before_.data() + run.slot(k, 0) + i));
        const Reals due = value_of(costs.settlement, loss) + splat(costs.fixed_settlement) -
                          hn::IfThenElseZero(loss == splat(0), splat(costs.bonus));
        store(load(charges_.row(k) + i) + hn::IfThenElseZero(ends, due), charges_.row(k) + i);
      }
    }
  }

  Tile<double, events_per_run> same_year_;  ///< A mask: the event is in the year of the one before it.
  Tile<double, events_per_run> charges_;
  const ProgrammePlan& programme_;
  std::span<const LayerCosts> costs_;
  bool listed_;
  bool has_years_ = false;
  const LivePaths& live_;
  StageScratch scratch_;
  Buffer<double> before_;
  std::vector<LivePaths::Column> totals_;  ///< By layer, for those that remember the year.
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
