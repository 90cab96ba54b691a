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

/// The next few claims of each year of a tile, a row for each. A year that has run out has amounts of 0.
struct EventRun {
  const double* amounts = nullptr;
  const double* lines = nullptr;
  const double* unexpired = nullptr;  ///< The share of the year that is left; only if some term asks.
  // Only with listed claims. A run then holds whole events.
  const double* closes = nullptr;  ///< 1 for the last claim of an event, else 0.
  const double* flows = nullptr;   ///< 1 for part of an annual total, else 0.
  const double* sums_insured = nullptr;
  std::size_t rows = 0;

  [[nodiscard]] std::size_t size() const { return rows * tile_width; }

  // The signed conversion is one instruction.
  [[nodiscard]] std::size_t line(std::size_t at) const {
    return static_cast<std::size_t>(static_cast<std::int64_t>(lines[at]));
  }
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
