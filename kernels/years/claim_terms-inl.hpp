// The terms for a claim and an event, which need no memory of the year, on a run of events.
#if defined(CRAMER_KERNELS_CLAIM_TERMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_CLAIM_TERMS_INL_HPP
#undef CRAMER_KERNELS_CLAIM_TERMS_INL_HPP
#else
#define CRAMER_KERNELS_CLAIM_TERMS_INL_HPP
#endif

#include <algorithm>

#include "kernels/buffer.hpp"
#include "kernels/years/bands-inl.hpp"
#include "kernels/years/event_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Room for one stage's work on a run: each array has a value for each claim.
class StageScratch {
  std::size_t room_;
  Buffer<double> values_;

 public:
  explicit StageScratch(std::size_t rows) : room_(rows * tile_width), values_(6 * room_) {}

  /// Stages write to two arrays in turn.
  [[nodiscard]] double* kept_of(const double* subject) const {
    return values_.data() + (subject == values_.data() ? room_ : 0);
  }

  double* const layer_losses = values_.data() + 2 * room_;
  double* const recoveries = layer_losses + room_;
  double* const event_shares = recoveries + room_;
  double* const spare = event_shares + room_;
};

inline void add_values(const double* terms, std::size_t count, double* sums) {
  for (std::size_t i = 0; i < count; i += lanes) store(load(sums + i) + load(terms + i), sums + i);
}

/// What the first stage sees.
inline const double* inflated_claims(const ProgrammePlan& programme, const EventRun& run,
                                     const StageScratch& scratch) {
  if (programme.claim_factors.empty()) return run.amounts;
  const double* factors = programme.claim_factors.data();
  double* amounts = scratch.kept_of(run.amounts);
  for (std::size_t i = 0; i < run.size(); i += lanes)
    store(hn::Min(load(run.amounts + i) * look_up(factors, load(run.lines + i)), splat(1e300)), amounts + i);
  return amounts;
}

inline void keep_bands(std::span<const StagePlan::KeptBand> bands, const EventRun& run, const double* subject,
                       double* kept) {
  const std::size_t count = run.size();
  if (bands.empty()) std::fill_n(kept, count, 0.0);
  for (const StagePlan::KeptBand& own : bands) {
    const Band band{own.from, own.to, own.to - own.from, own.shares.front()};
    const double* by_line = own.shares.size() > 1 ? own.shares.data() : nullptr;
    const bool first = &own == bands.data();
    for (std::size_t i = 0; i < count; i += lanes) {
      const Reals share = by_line != nullptr ? look_up(by_line, load(run.lines + i)) : splat(band.slope);
      store(hn::MulAdd(part_in(band, load(subject + i)), share, first ? splat(0) : load(kept + i)), kept + i);
    }
  }
}

inline void pay_claims(const ClaimTerms& terms, const EventRun& run, const double* subject, double* losses) {
  const std::size_t count = run.size();
  pay(terms.payout, subject, count, losses);
  const double* shares = terms.shares.data();
  const double* lines = run.lines;
  for (std::size_t i = 0, end = terms.shares.empty() ? 0 : count; i < end; i += lanes)
    store(load(losses + i) * look_up(shares, load(lines + i)), losses + i);
  for (std::size_t i = 0, end = terms.surplus.empty() ? 0 : count; i < end; i += lanes) {
    const Reals insured = load(run.sums_insured + i);
    store(load(losses + i) * (value_of(terms.surplus, insured) / insured), losses + i);
  }
}

HWY_INLINE bool sums_events(const LayerPlan& layer, bool listed) {
  return listed && (layer.per_event || layer.aggregate);
}

/// What each claim, or each event if the layer sums them, costs a layer before the terms for the year.
HWY_INLINE void find_losses(const LayerPlan& layer, bool listed, const EventRun& run, const double* subject,
                            const StageScratch& scratch) {
  const std::size_t count = run.size();
  double* losses = scratch.layer_losses;
  double* spare = scratch.spare;
  pay_claims(layer.per_claim.front(), run, subject, losses);
  for (const ClaimTerms& terms : std::span(layer.per_claim).subspan(1)) {
    pay_claims(terms, run, subject, spare);
    add_values(spare, count, losses);
  }
  if (sums_events(layer, listed)) sum_events(run, losses, scratch.event_shares);
  if (!listed || !layer.per_event) return;
  pay(*layer.per_event, losses, count, spare);
  for (std::size_t i = 0; i < count; i += lanes)
    store(hn::IfThenElse(load(run.flows + i) > splat(0), load(losses + i), load(spare + i)), losses + i);
}

/// What is left of a claim that is recovered in full is 0, and not its rounding.
inline void subtract_recoveries(const EventRun& run, const double* subject, const double* recoveries,
                                double* kept) {
  for (std::size_t i = 0; i < run.size(); i += lanes) {
    const Reals left = load(kept + i) - load(recoveries + i);
    store(hn::IfThenElseZero(left > load(subject + i) * splat(1e-14), left), kept + i);
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
