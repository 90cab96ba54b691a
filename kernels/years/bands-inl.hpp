// The piecewise-linear functions of a programme's plan, on vectors.
#if defined(CRAMER_KERNELS_BANDS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_BANDS_INL_HPP
#undef CRAMER_KERNELS_BANDS_INL_HPP
#else
#define CRAMER_KERNELS_BANDS_INL_HPP
#endif

#include <cmath>
#include <limits>
#include <span>

#include "kernels/vectors-inl.hpp"
#include "kernels/years/plan.hpp"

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

/// The same, but once a band without end has been reached every loss lies within it, however small beside the
/// total.
HWY_INLINE Reals kept_part_in(const Band& band, Reals loss, Reals before, Reals after) {
  const Reals passed = splat(std::isinf(band.to) ? band.from : std::numeric_limits<double>::infinity());
  return hn::IfThenElse(before >= passed, loss, part_in(band, loss, before, after));
}

/// `paid` may be `amounts`. The usual layer is one band, which then stays in registers.
HWY_INLINE void pay(const Payout& payout, const double* amounts, std::size_t count, double* paid) {
  if (payout.bands.size() == 1 && payout.franchise == 0) {
    const Band band = payout.bands.front();
    for (std::size_t i = 0; i < count; i += lanes)
      store(part_in(band, load(amounts + i)) * splat(band.slope), paid + i);
    return;
  }
  const std::span<const Band> bands = payout.bands;
  const Reals franchise = splat(payout.franchise);
  for (std::size_t i = 0; i < count; i += lanes)
    store(hn::IfThenElseZero(load(amounts + i) > franchise, value_of(bands, load(amounts + i))), paid + i);
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
