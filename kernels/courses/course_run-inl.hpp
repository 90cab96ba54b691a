// The next few events of a tile of courses.
#if defined(CRAMER_KERNELS_COURSE_RUN_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_COURSE_RUN_INL_HPP
#undef CRAMER_KERNELS_COURSE_RUN_INL_HPP
#else
#define CRAMER_KERNELS_COURSE_RUN_INL_HPP
#endif

#include <algorithm>

#include "kernels/buffer.hpp"
#include "kernels/courses/courses.hpp"
#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/years/event_run-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Fixed times are put off by these shares, so that claims that fall on them but for rounding come first, and
/// the rest in this order.
namespace delay {
inline constexpr double year_end = 4e-13;
inline constexpr double new_year = 5e-13;
inline constexpr double mark = 6e-13;
inline constexpr double horizon = 7e-13;
inline constexpr double old_year_ends = 9e-13;
}  // namespace delay

enum class EventKind : std::uint8_t { claims, year_end, mark, tick };

HWY_INLINE Reals splat(EventKind kind) { return splat(static_cast<double>(kind)); }

/// The end of the year in which a time lies.
HWY_INLINE Reals year_of(Reals time) { return hn::Ceil(time * splat(1 - delay::old_year_ends)); }

/// A finite wait that outlasts any horizon, and whose square is finite too.
inline constexpr double longest_mean_wait = 1e100;

/// Rows are events, but in the arrays for claims each event has `width` rows, padded with claims of 0.
class CourseRun {
  std::size_t room_;
  Buffer<double> claim_values_;

 public:
  explicit CourseRun(std::size_t claims_of_an_event)
      : room_(claims_of_an_event * events_per_run * tile_width),
        claim_values_(6 * room_),
        width(claims_of_an_event) {
    std::ranges::fill(claim_values_.span(), 0.0);
    std::fill_n(sums_insured, room_, 1.0);
    for (std::size_t k = 0; k < events_per_run; ++k)
      std::fill_n(closes + slot(k, width - 1), tile_width, 1.0);
    counted.values.fill(1);
  }

  /// The place of the row of an event's claim.
  [[nodiscard]] std::size_t slot(std::size_t k, std::size_t claim) const {
    return (k * width + claim) * tile_width;
  }
  [[nodiscard]] std::size_t size() const { return length * tile_width; }
  [[nodiscard]] EventRun claims() const {
    return {amounts, lines, nullptr, closes, flows, sums_insured, length * width};
  }

  // Row 0 is the last event before the run, so event k is in row k + 1.
  Tile<double, events_per_run + 1> times;
  Tile<double, events_per_run + 1> discounts;  ///< Only with interest,
  Tile<double, events_per_run + 1> annuities;  ///< as are these.

  Tile<double, events_per_run>
      drains{};  ///< The rate at which annual totals are paid on the way to the event.
  Tile<double, events_per_run> kinds{};
  Tile<double, events_per_run> counted;        ///< 1 or 0.
  Tile<double, events_per_run> timing_bins{};  ///< Of what a clock drew after the event.
  Tile<double, events_per_run> periods{};      ///< The place of the row in `Bins::steady`.
  Tile<double, events_per_run> normals;        ///< For the Brownian term's step up to the event,
  Tile<std::uint64_t, events_per_run> seeds;   ///< and what its bridge is made from.

  const std::size_t width;
  std::size_t length = 0;
  double* const amounts = claim_values_.data();
  double* const lines = amounts + room_;
  double* const bins = lines + room_;
  double* const closes = bins + room_;
  double* const flows = closes + room_;
  double* const sums_insured = flows + room_;
};

/// A surplus after a wait h: U exp(δh) + c (exp(δh) - 1)/δ.
HWY_INLINE Reals grown(Reals surplus, Reals wait, double force, Reals premium) {
  const Reals accrued = force > 0 ? expm1(wait * splat(force)) / splat(force) : wait;
  return hn::MulAdd(hn::MulAdd(surplus, splat(force), premium), accrued, surplus);
}

/// The deviation of what the Brownian term adds to it, with its interest.
HWY_INLINE Reals brownian_deviation(Reals wait, const SurplusRules& rules) {
  return hn::Sqrt(grown(splat(0), hn::Max(wait, splat(0)), 2 * rules.interest, splat(1))) *
         splat(rules.volatility);
}

/// How far a Brownian bridge rises above the higher of its ends. It passes a level a above one end and b
/// above the other with the probability exp(-2ab/variance).
HWY_INLINE Reals bridge_excess(Reals change, Reals variance, Words seed) {
  const Reals reach = variance * standard_exponential(mix_lanes(seed + splat_word(golden_gamma)));
  return reach / (hn::Abs(change) + hn::Sqrt(hn::MulAdd(change, change, reach + reach)) + splat(1e-300));
}

/// False where that probability is below the least that a word can give.
HWY_INLINE Mask bridge_may_pass(Reals a, Reals b, Reals variance) {
  return hn::Min(a, b) * hn::Max(hn::Max(a, b), splat(0)) <= variance * splat(22.2);
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
