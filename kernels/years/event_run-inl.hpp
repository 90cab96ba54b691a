// What sources hand to the terms.
#if defined(CRAMER_KERNELS_EVENT_RUN_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_EVENT_RUN_INL_HPP
#undef CRAMER_KERNELS_EVENT_RUN_INL_HPP
#else
#define CRAMER_KERNELS_EVENT_RUN_INL_HPP
#endif

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

inline constexpr std::size_t events_per_run = 16;

/// The next few events of each year of a tile, a row for each. A year that has run out has amounts of 0.
struct EventRun {
  Tile<double, events_per_run> amounts;
  Tile<double, events_per_run> lines{};
  Tile<double, events_per_run> unexpired;  ///< The share of the year that is left; only if some term asks.
  std::size_t rows = 0;

  [[nodiscard]] std::size_t size() const { return rows * tile_width; }

  // The signed conversion is one instruction.
  [[nodiscard]] std::size_t line(std::size_t at) const {
    return static_cast<std::size_t>(static_cast<std::int64_t>(lines.values[at]));
  }
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
