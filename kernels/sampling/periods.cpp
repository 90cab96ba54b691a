#include "kernels/sampling/periods.hpp"

#include "monitor/monitor.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sampling/periods.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sampling/sampler-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

inline constexpr std::size_t rows_per_pass = 16;

template <std::size_t Powers>
void add_powers(const double* values, std::size_t rows, Tile<double>& left, Tile<double, 4>& sums) {
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    std::array<Reals, Powers> totals;
    for (std::size_t p = 0; p < Powers; ++p) totals[p] = load(sums.row(p) + i);
    const Reals count = load(left.row() + i);
    for (std::size_t k = 0; k < rows; ++k) {
      const Reals claim = hn::IfThenElseZero(count > splat(static_cast<double>(static_cast<int>(k))),
                                             load(values + k * tile_width + i));
      Reals lower = claim;  // One power below that of the total.
      totals.front() += claim;
      for (std::size_t p = 1; p < Powers; ++p, lower *= claim)
        totals[p] = hn::MulAdd(lower, claim, totals[p]);
    }
    store(count - splat(rows_per_pass), left.row() + i);
    for (std::size_t p = 0; p < Powers; ++p) store(totals[p], sums.row(p) + i);
  }
}

void total_claims(StreamKey key, std::uint64_t first, std::span<const std::uint64_t> offsets,
                  const Sampler& counts, const Sampler& claims, std::span<double> totals) {
  const std::size_t powers = totals.size() / offsets.size();
  Tile<std::uint64_t, rows_per_pass> words;
  Tile<double, rows_per_pass> values;
  StopMeter stop;
  for (std::size_t start = 0; start < offsets.size(); start += tile_width) {
    const std::size_t present = std::min(tile_width, offsets.size() - start);
    Tile<std::uint64_t> paths{};
    std::copy_n(&offsets[start], present, paths.row());
    TileStreams streams(key, first, paths.row());
    Tile<double> left;
    streams.draw(1, words.row());
    sample(counts, {words.row(), tile_width, left.row()});

    Tile<double, 4> sums{};
    for (auto rows_left = static_cast<std::size_t>(*std::max_element(left.row(), left.row() + present));
         rows_left > 0;) {
      const std::size_t rows = std::min(rows_left, rows_per_pass);
      rows_left -= rows;
      stop.spend(rows * tile_width);
      streams.draw(rows, words.row());
      sample(claims, {words.row(), rows * tile_width, values.row()});
      powers == 2 ? add_powers<2>(values.row(), rows, left, sums)
                  : add_powers<4>(values.row(), rows, left, sums);
    }
    for (std::size_t p = 0; p < powers; ++p)
      std::copy_n(sums.row(p), present, &totals[p * offsets.size() + start]);
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(total_claims);

void total_claims(const Simd& simd, StreamKey key, std::uint64_t first,
                  std::span<const std::uint64_t> offsets, const Sampler& counts, const Sampler& claims,
                  std::span<double> totals) {
  HWY_DISPATCH_TABLE(total_claims)[simd.slot](key, first, offsets, counts, claims, totals);
}

}  // namespace cramer::kernels
#endif
