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
  std::array<std::array<double, width>, std::tuple_size_v<PowerSums>> partial{};
  for (std::size_t lane = 0; lane < width; lane += lanes) {
    std::array<Reals, partial.size()> sums;
    sums.fill(splat(0));
    for (std::size_t i = lane; i < x.size(); i += width) {
      const Reals d = load(&x[i]) - splat(shift);
      const Reals other = load(&y[i]);
      const Reals squared = d * d;
      sums[0] += d;
      sums[1] += squared;
      sums[2] = hn::MulAdd(squared, d, sums[2]);
      sums[3] = hn::MulAdd(squared, squared, sums[3]);
      sums[4] += other;
      sums[5] = hn::MulAdd(other, other, sums[5]);
      sums[6] = hn::MulAdd(d, other, sums[6]);
      sums[7] = hn::MulAdd(squared, other, sums[7]);
    }
    for (std::size_t k = 0; k < sums.size(); ++k) store(sums[k], &partial[k][lane]);
  }
  PowerSums result{};
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = std::accumulate(partial[k].begin(), partial[k].end(), 0.0);
  return result;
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
