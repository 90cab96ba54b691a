// Spares a programme the claims that none of its terms can tell apart.
#if defined(CRAMER_KERNELS_LARGE_CLAIMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_LARGE_CLAIMS_INL_HPP
#undef CRAMER_KERNELS_LARGE_CLAIMS_INL_HPP
#else
#define CRAMER_KERNELS_LARGE_CLAIMS_INL_HPP
#endif

#include <algorithm>
#include <bit>

#include "kernels/courses/net_costs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Each course's large claims and year ends are moved up into a shorter run, which alone goes through the
/// terms. Events have one claim each.
class LargeClaims {
 public:
  LargeClaims(const Courses& courses, LivePaths& live)
      : net_costs_(courses, live),
        live_(live),
        last_time_(live.add_column()),
        shares_(courses.small_shares),
        threshold_(courses.small_threshold),
        has_one_share_(std::ranges::count(shares_, shares_.front()) == std::ssize(shares_)),
        settles_(std::ranges::any_of(courses.layer_costs, &LayerCosts::settles)) {
    large_.times.values.fill(0);
  }

  /// As `NetCosts::take`.
  const double* take(const CourseRun& run) {
    const std::size_t count = sift(run);
    if (count == 0) return costs_.row();
    gather(run, count);
    const double* costs = net_costs_.take(large_);
    for (std::size_t n = 0; n < count; ++n) costs_.values[places_[n]] = costs[slots_[n]];
    return costs_.row();
  }

 private:
  /// Prices every claim as a small one, and lists the places of those that are not.
  std::size_t sift(const CourseRun& run) {
    const double* amounts = run.amounts;
    const Reals threshold = splat(threshold_);
    const Reals share = splat(shares_.front());
    const bool has_one_share = has_one_share_;
    const bool settles = settles_;
    std::size_t count = 0;
    // Two rows at a time, which halves the loops whose lengths the processor must guess.
    for (std::size_t first = 0, end = run.size(); first < end; first += 2 * tile_width) {
      std::uint64_t large = 0;
      for (std::size_t i = 0; i < 2 * tile_width; i += lanes) {
        const std::size_t at = first + i;
        const Reals amount = load(amounts + at);
        store(amount * (has_one_share ? share : look_up(shares_.data(), load(run.lines + at))),
              costs_.row() + at);
        Mask is_large = amount > threshold;
        if (settles) is_large = hn::Or(is_large, load(run.kinds.row() + at) == splat(EventKind::year_end));
        large |= std::uint64_t{mask_bits(is_large)} << i;
      }
      for (; large != 0; large &= large - 1)
        places_[count++] =
            static_cast<std::uint16_t>(first + static_cast<std::size_t>(std::countr_zero(large)));
    }
    return count;
  }

  /// A course with fewer than the others is padded with claims of 0, at the time of its last.
  void gather(const CourseRun& run, std::size_t count) {
    for (double* values : {large_.amounts, large_.kinds.row(), large_.times.row(1)})
      std::fill_n(values, large_.size(), 0.0);
    std::array<std::uint16_t, tile_width> rows{};
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t at = places_[n];
      const std::size_t slot = slots_[n] =
          static_cast<std::uint16_t>(rows[at % tile_width]++ * tile_width + at % tile_width);
      large_.amounts[slot] = run.amounts[at];
      large_.lines[slot] = run.lines[at];
      large_.kinds.values[slot] = run.kinds.values[at];
      large_.times.row(1)[slot] = run.times.row(1)[at];
    }
    large_.length = std::ranges::max(rows);
    double* last = live_.here(last_time_);
    std::copy_n(last, tile_width, large_.times.row());
    for (std::size_t at = 0; at < large_.size(); at += lanes)
      store(hn::Max(load(large_.times.row() + at), load(large_.times.row(1) + at)), large_.times.row(1) + at);
    std::copy_n(large_.times.row(large_.length), tile_width, last);
  }

  CourseRun large_{1};
  NetCosts net_costs_;
  Tile<double, events_per_run> costs_;
  std::array<std::uint16_t, events_per_run * tile_width> places_;  ///< Of the large claims in the run,
  std::array<std::uint16_t, events_per_run * tile_width> slots_;   ///< and in the shorter one.
  const LivePaths& live_;
  LivePaths::Column last_time_;
  std::span<const double> shares_;
  double threshold_;
  bool has_one_share_;
  bool settles_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
