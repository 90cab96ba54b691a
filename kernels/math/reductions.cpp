#include "kernels/math/reductions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/math/reductions.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Eight running sums of each kind, whatever the vector width.
PowerSums power_sums(std::span<const double> x, std::span<const double> y, double shift) {
  constexpr std::size_t width = 8;
  constexpr std::size_t kinds = sizeof(PowerSums) / sizeof(double);
  std::array<std::array<double, width>, kinds> partial{};
  for (std::size_t lane = 0; lane < width; lane += lanes) {
    std::array<Reals, kinds> sums;
    sums.fill(splat(0));
    auto& [sum_d, sum_d2, sum_d3, sum_d4, sum_y, sum_y2, sum_d_y, sum_d2_y] = sums;
    for (std::size_t i = lane; i < x.size(); i += width) {
      const Reals d = load(&x[i]) - splat(shift);
      const Reals other = load(&y[i]);
      const Reals squared = d * d;
      sum_d += d;
      sum_d2 += squared;
      sum_d3 = hn::MulAdd(squared, d, sum_d3);
      sum_d4 = hn::MulAdd(squared, squared, sum_d4);
      sum_y += other;
      sum_y2 = hn::MulAdd(other, other, sum_y2);
      sum_d_y = hn::MulAdd(d, other, sum_d_y);
      sum_d2_y = hn::MulAdd(squared, other, sum_d2_y);
    }
    for (std::size_t k = 0; k < kinds; ++k) store(sums[k], &partial[k][lane]);
  }
  std::array<double, kinds> totals{};
  for (std::size_t k = 0; k < kinds; ++k)
    totals[k] = std::accumulate(partial[k].begin(), partial[k].end(), 0.0);
  return std::bit_cast<PowerSums>(totals);
}

std::size_t remove_between(std::span<double> values, std::size_t count, double low, double high) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const Reals value = load(&values[i]);
    const std::uint32_t present = (1U << std::min(count - i, lanes)) - 1;
    const std::uint32_t bits = present & ~mask_bits(hn::And(value > splat(low), value <= splat(high)));
    store(Packer(bits)(value), &values[kept]);
    kept += hwy::PopCount(bits);
  }
  return kept;
}

Selection select_between(std::span<double> values, double floor, double top) {
  const double below_top = std::nextafter(top, 0.0);
  const Reals least = splat(std::min(floor, below_top));
  Reals positives = splat(0);
  std::size_t above = 0;
  for (std::size_t i = 0; i < values.size(); i += lanes) {
    const Reals value = load(&values[i]);
    positives = hn::IfThenElse(value > splat(0), positives + splat(1), positives);
    const std::uint32_t bits = mask_bits(value > least);
    store(Packer(bits)(value), &values[above]);
    above += hwy::PopCount(bits);
  }
  const std::size_t kept = remove_between(values, above, below_top, std::numeric_limits<double>::infinity());
  return {static_cast<std::size_t>(hn::GetLane(hn::SumOfLanes(real_tag, positives))), above - kept, kept};
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(power_sums);
HWY_EXPORT(select_between);
HWY_EXPORT(remove_between);

std::size_t remove_between(const Simd& simd, std::span<double> values, std::size_t count, double low,
                           double high) {
  return HWY_DISPATCH_TABLE(remove_between)[simd.slot](values, count, low, high);
}

PowerSums power_sums(const Simd& simd, std::span<const double> x, std::span<const double> y, double shift) {
  return HWY_DISPATCH_TABLE(power_sums)[simd.slot](x, y, shift);
}

Selection select_between(const Simd& simd, std::span<double> values, double floor, double top) {
  return HWY_DISPATCH_TABLE(select_between)[simd.slot](values, floor, top);
}

}  // namespace cramer::kernels
#endif
