#include "kernels/math/geometric.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "monitor/monitor.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/math/geometric.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {
namespace {

constexpr std::size_t stretch = 64;
constexpr std::size_t together = 4;

/// A sequence, a stretch at a time: its term at the start times the powers of its ratio, which takes two
/// multiplications for each real part.
struct Follower {
  alignas(64) std::array<double, stretch> real_powers;
  alignas(64) std::array<double, stretch> imaginary_powers;
  double real_step;  ///< The ratio over a whole stretch.
  double imaginary_step;
  double real;
  double imaginary;
  std::size_t life;

  HWY_INLINE void start(const GeometricSequence& sequence) {
    real = sequence.first.real();
    imaginary = sequence.first.imag();
    life = sequence.life;
    real_powers[0] = 1;
    imaginary_powers[0] = 0;
    double x = sequence.ratio.real();
    double y = sequence.ratio.imag();
    for (std::size_t known = 1; known < stretch; known *= 2) {
      for (std::size_t i = 0; i < known; ++i) {
        real_powers[known + i] = real_powers[i] * x - imaginary_powers[i] * y;
        imaginary_powers[known + i] = real_powers[i] * y + imaginary_powers[i] * x;
      }
      const double next = (x - y) * (x + y);
      y *= 2 * x;
      x = next;
    }
    real_step = x;
    imaginary_step = y;
  }

  /// A sequence that has died is set to 0, before it turns subnormal and slow.
  HWY_INLINE void move_to(std::size_t position) {
    const double next = real * real_step - imaginary * imaginary_step;
    imaginary = position < life ? real * imaginary_step + imaginary * real_step : 0;
    real = position < life ? next : 0;
  }
};

GeometricSums sum_geometric(std::span<const GeometricSequence> sequences, std::size_t count) {
  const std::size_t stretches = (count + stretch - 1) / stretch;
  std::vector<double> values(stretches * stretch);
  std::vector<double> sizes(stretches);
  std::array<Follower, together> followers{};
  StopMeter meter;
  for (std::size_t first = 0; first < sequences.size(); first += together) {
    std::size_t longest = 0;
    for (std::size_t k = 0; k < together; ++k) {
      followers[k].start(first + k < sequences.size() ? sequences[first + k] : GeometricSequence{0, 0, 0});
      longest = std::max(longest, std::min(followers[k].life, count));
    }
    meter.spend(longest + stretch);
    for (std::size_t position = 0; position < longest; position += stretch) {
      std::array<Reals, together> reals;
      std::array<Reals, together> imaginaries;
      double size = 0;
      for (std::size_t k = 0; k < together; ++k) {
        reals[k] = splat(followers[k].real);
        imaginaries[k] = splat(followers[k].imaginary);
        size += std::abs(followers[k].real) + std::abs(followers[k].imaginary);
        followers[k].move_to(position + stretch);
      }
      sizes[position / stretch] += size;
      for (std::size_t i = 0; i < stretch; i += lanes) {
        Reals sum = load(&values[position + i]);
        for (std::size_t k = 0; k < together; ++k) {
          sum = hn::MulAdd(reals[k], load(&followers[k].real_powers[i]), sum);
          sum = hn::NegMulAdd(imaginaries[k], load(&followers[k].imaginary_powers[i]), sum);
        }
        store(sum, &values[position + i]);
      }
    }
  }
  values.resize(count);
  GeometricSums sums{std::move(values), std::vector<double>(count)};
  for (std::size_t i = 0; i < count; ++i) sums.sizes[i] = sizes[i / stretch];
  return sums;
}

}  // namespace
}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {

HWY_EXPORT(sum_geometric);

GeometricSums sum_geometric(const Simd& simd, std::span<const GeometricSequence> sequences,
                            std::size_t count) {
  return HWY_DISPATCH_TABLE(sum_geometric)[simd.slot](sequences, count);
}

}  // namespace cramer::kernels
#endif
