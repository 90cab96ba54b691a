// Takes runs of claims through the stages and layers of a programme.
#if defined(CRAMER_KERNELS_PROGRAMME_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_PROGRAMME_INL_HPP
#undef CRAMER_KERNELS_PROGRAMME_INL_HPP
#else
#define CRAMER_KERNELS_PROGRAMME_INL_HPP
#endif

#include "kernels/years/year_claims-inl.hpp"
#include "kernels/years/year_order-inl.hpp"
#include "monitor/monitor.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

class ProgrammeRunner {
 public:
  ProgrammeRunner(const YearClaims& claims, const YearLosses& losses)
      : drawer_(claims, std::ranges::any_of(claims.layers, &LayerTerms::pro_rata_time)),
        claims_(claims),
        losses_(losses) {
    for (const LayerTerms& layer : claims.layers)
      partial_.push_back(std::ranges::count(layer.covers, 0.0) > 0);
  }

  void run(const YearOrder& order) {
    const std::span<double> columns = losses_.columns();
    const std::span<std::uint64_t> years(losses_.years().data(), whole_tiles(order.count()));
    for (std::size_t i = 0; i < years.size(); i += lanes) store(order.years(i), &years[i]);
    for (first_ = 0; first_ < years.size(); first_ += tile_width) {
      for (std::size_t at = first_; at < columns.size(); at += years.size()) {
        for (std::size_t i = 0; i < tile_width; i += lanes) store(splat(0), &columns[at + i]);
      }
      drawer_.open(years.subspan(first_), order.totals() + first_);
      while (drawer_.next()) take_run();
      for (std::size_t j = 0; j < claims_.layers.size(); ++j) close_layer(j);
    }
  }

 private:
  /// Amounts this close, relative to their size, are taken to be equal: what is left is rounding.
  static constexpr double slack = 1e-12;

  [[nodiscard]] double* here(std::span<double> column) const { return column.data() + first_; }

  void take_run() {
    const std::size_t layers = claims_.layers.size();
    stop_.spend(drawer_.rows() * tile_width * (1 + layers / 4));
    if (claims_.ground_up) record(layers, drawer_.values.row(), true);
    for (const StageTerms& stage : claims_.stages) {
      const bool needs_net = claims_.ground_up || &stage != &claims_.stages.back();
      if (needs_net) keep_bands(stage.kept);
      for (const std::size_t j : stage.plain) apply_layer(j);
      for (const AggregateStack& stack : stage.stacks) {
        if (needs_net) keep_unused(stack);
        for (const std::size_t j : stack.layers) apply_layer(j);
      }
      if (needs_net && &stage != &claims_.stages.back())
        std::copy_n(kept_.row(), drawer_.rows() * tile_width, drawer_.values.row());
    }
    if (claims_.ground_up) record(layers + 1, layers > 0 ? kept_.row() : drawer_.values.row(), true);
  }

  void keep_bands(std::span<const StageTerms::ClaimBand> bands) {
    const std::size_t count = drawer_.rows() * tile_width;
    std::fill_n(kept_.row(), count, 0.0);
    for (const StageTerms::ClaimBand& band : bands) {
      const Reals from = splat(band.from);
      const Reals width = splat(band.to - band.from);
      const Reals common = splat(band.shares.front());
      const double* by_line = band.shares.size() > 1 ? band.shares.data() : nullptr;
      for (std::size_t i = 0; i < count; i += lanes) {
        const Reals part = hn::Min(hn::Max(load(drawer_.values.row() + i) - from, splat(0)), width);
        const Reals share = by_line != nullptr ? look_up(by_line, load(drawer_.lines.row() + i)) : common;
        store(hn::MulAdd(part, share, load(kept_.row() + i)), kept_.row() + i);
      }
    }
  }

  /// What a claim costs a layer before aggregate terms and share.
  [[nodiscard]] HWY_INLINE Reals layer_loss(Reals attachment, Reals limit, const double* covers,
                                            std::size_t at) const {
    const Reals loss = hn::Min(hn::Max(load(drawer_.values.row() + at) - attachment, splat(0)), limit);
    return covers != nullptr ? loss * look_up(covers, load(drawer_.lines.row() + at)) : loss;
  }

  /// The part of a loss that falls between `from` and `to` as it takes the year's total from `before` to
  /// `after`.
  static HWY_INLINE Reals part_within(Reals loss, Reals before, Reals after, Reals from, Reals to,
                                      Reals width) {
    const Reals room = hn::Min(hn::Min(after - from, to - before), width);
    return hn::IfThenElseZero(room > before * splat(slack), hn::Min(loss, room));
  }

  /// Comes before the stack's layers take the run, while their totals are still those of the claims before
  /// it.
  void keep_unused(const AggregateStack& stack) {
    const std::size_t j = stack.layers.front();
    const Reals attachment = splat(claims_.layers[j].attachment);
    const Reals limit = splat(claims_.layers[j].limit);
    const double* covers = partial_[j] ? claims_.layers[j].covers.data() : nullptr;
    const std::size_t count = drawer_.rows() * tile_width;
    for (const KeptBand band : stack.unused) {
      // Once a band without end has been reached, every loss lies within it, however small beside the total.
      const Reals passed = splat(std::isinf(band.to) ? band.from : std::numeric_limits<double>::infinity());
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals total = load(here(losses_.annual(j)) + i);
        for (std::size_t at = i; at < count; at += tile_width) {
          const Reals loss = layer_loss(attachment, limit, covers, at);
          const Reals before = total;
          total += loss;
          const Reals part = hn::IfThenElse(
              before >= passed, loss,
              part_within(loss, before, total, splat(band.from), splat(band.to), splat(band.to - band.from)));
          store(hn::MulAdd(part, splat(band.share), load(kept_.row() + at)), kept_.row() + at);
        }
      }
    }
  }

  /// Until the year is closed, a layer's `annual` holds its losses before aggregate terms and share.
  void apply_layer(std::size_t j) {
    const LayerTerms& layer = claims_.layers[j];
    const std::size_t rows = drawer_.rows();
    const bool aggregate = layer.has_aggregate_terms();
    const double* covers = partial_[j] ? layer.covers.data() : nullptr;
    const Reals attachment = splat(layer.attachment);
    const Reals limit = splat(layer.limit);
    const Reals deductible = splat(layer.aggregate_deductible);
    const Reals top = splat(layer.aggregate_deductible + layer.aggregate_limit);
    const Reals share = splat(layer.share);
    double* totals = here(losses_.annual(j));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals + i);
      for (std::size_t k = 0; k < rows; ++k) {
        const std::size_t at = k * tile_width + i;
        Reals loss = layer_loss(attachment, limit, covers, at);
        const Reals before = total;
        total += loss;
        if (aggregate) loss = part_within(loss, before, total, deductible, top, splat(layer.aggregate_limit));
        if (layer.pro_rata_time)
          charge_by_time(j, i, before - deductible, total - deductible, load(drawer_.unexpired.row() + at));
        store(loss * share, recoveries_.row() + at);
      }
      store(total, totals + i);
    }
    record(j, recoveries_.row(), false);
  }

  /// The reinstatement premium for recoveries of `used`, pro rata to amount.
  static HWY_INLINE Reals reinstatement_premium(const LayerTerms& layer, Reals used) {
    Reals premium = splat(0);
    for (const PaidBand& band : layer.paid) {
      const Reals part = hn::Min(hn::Max(used - splat(band.start), splat(0)), splat(band.width));
      premium = hn::MulAdd(part, splat(band.rate / layer.limit), premium);
    }
    return premium;
  }

  HWY_INLINE void charge_by_time(std::size_t j, std::size_t i, Reals before, Reals after, Reals unexpired) {
    const LayerTerms& layer = claims_.layers[j];
    double* paid = here(losses_.reinstated(j)) + i;
    store(hn::MulAdd(reinstatement_premium(layer, after) - reinstatement_premium(layer, before), unexpired,
                     load(paid)),
          paid);
  }

  HWY_INLINE void record(std::size_t view, const double* amounts, bool add_up) {
    const std::size_t rows = drawer_.rows();
    double* totals = here(losses_.annual(view));
    double* peaks = here(losses_.largest(view));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      Reals total = load(totals + i);
      Reals peak = load(peaks + i);
      for (std::size_t k = 0; k < rows; ++k) {
        const Reals amount = load(amounts + k * tile_width + i);
        total += amount;
        peak = hn::Max(peak, amount);
      }
      if (add_up) store(total, totals + i);
      store(peak, peaks + i);
    }
    if (claims_.by_line) record_by_line(view, amounts);
  }

  void record_by_line(std::size_t view, const double* amounts) {
    const std::size_t count = drawer_.rows() * tile_width;
    const double* lines = drawer_.lines.row();
    if (claims_.lines.size() > few_lines) {
      for (std::size_t i = 0; i < count; ++i)
        here(losses_.of_line(view, static_cast<std::size_t>(lines[i])))[i % tile_width] += amounts[i];
      return;
    }
    for (std::size_t l = 0; l < claims_.lines.size(); ++l) {
      const Reals line = splat(static_cast<double>(l));
      double* totals = here(losses_.of_line(view, l));
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        Reals total = load(totals + i);
        for (std::size_t at = i; at < count; at += tile_width)
          total += hn::IfThenElseZero(load(lines + at) == line, load(amounts + at));
        store(total, totals + i);
      }
    }
  }

  /// Works from the year's total, so that a year that misses or exhausts the layer does so exactly.
  void close_layer(std::size_t j) {
    const LayerTerms& layer = claims_.layers[j];
    double* totals = here(losses_.annual(j));
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals total = load(totals + i);
      Reals used = total - splat(layer.aggregate_deductible);
      used = hn::IfThenElseZero(used > total * splat(slack), used);
      used = hn::IfThenElse(hn::MulAdd(total, splat(slack), used) >= splat(layer.aggregate_limit),
                            splat(layer.aggregate_limit), used);
      store(used * splat(layer.share), totals + i);
      if (!layer.pro_rata_time) store(reinstatement_premium(layer, used), here(losses_.reinstated(j)) + i);
    }
  }

  ClaimDrawer drawer_;
  Tile<double, claims_per_run> recoveries_;
  Tile<double, claims_per_run> kept_;  ///< After the current stage.
  const YearClaims& claims_;
  const YearLosses& losses_;
  std::vector<bool> partial_;  ///< Whether a layer leaves out some line.
  std::size_t first_ = 0;
  StopMeter stop_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
