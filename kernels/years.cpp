#include "kernels/years.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/years.cpp"
#include <hwy/foreach_target.h>

#include "kernels/programme-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Sorts the years by their number of claims, to within 3%, so that the lanes of a tile finish together.
YearLosses sort_years(const YearClaims& claims) {
  constexpr std::size_t ranks = 1024;
  std::vector<double> totals(claims.lines[0].counts.begin(), claims.lines[0].counts.end());
  for (const LineClaims& line : claims.lines.subspan(1))
    std::ranges::transform(totals, line.counts, totals.begin(), std::plus());
  std::vector<std::uint16_t> keys(totals.size());
  std::ranges::transform(totals, keys.begin(), [](double total) {
    const std::uint64_t rank =
        (std::bit_cast<std::uint64_t>(total + 1) - std::bit_cast<std::uint64_t>(1.0)) >> 47;
    return static_cast<std::uint16_t>(ranks - 1 - std::min<std::uint64_t>(rank, ranks - 1));
  });
  std::array<std::uint32_t, ranks + 1> starts{};
  for (const std::uint16_t key : keys) ++starts[key + 1U];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::size_t count = starts[ranks - 1];  // years without claims come last
  std::vector<std::uint64_t> years(keys.size() + tile_width);
  for (std::size_t year = 0; year < keys.size(); ++year) years[starts[keys[year]]++] = year;
  years.resize((count + tile_width - 1) / tile_width * tile_width);
  return {std::move(years), count, claims.layers.size() + (claims.ground_up ? 2 : 0),
          claims.by_line ? claims.lines.size() : 0};
}

YearLosses simulate_years(const YearClaims& claims) {
  YearLosses losses = sort_years(claims);
  ProgrammeRunner(claims, losses).run();
  return losses;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(simulate_years);

YearLosses::YearLosses(std::vector<std::uint64_t> years, std::size_t count, std::size_t views,
                       std::size_t lines)
    : years_(std::move(years)), count_(count), parts_(3 + lines), values_(views * parts_ * years_.size()) {}

YearLosses simulate_years(const Simd& simd, const YearClaims& claims) {
  return HWY_DISPATCH_TABLE(simulate_years)[simd.slot](claims);
}

}  // namespace cramer::kernels
#endif
