// Draws in single precision from the halves of words: twice as many from each word, and twice as many in each
// vector.
#if defined(CRAMER_KERNELS_HALVES_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_HALVES_INL_HPP
#undef CRAMER_KERNELS_HALVES_INL_HPP
#else
#define CRAMER_KERNELS_HALVES_INL_HPP
#endif

#include <bit>
#include <numbers>

#include "kernels/math/sorting-inl.hpp"
#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

// A buffer of words is read as twice as many halves, and overwritten with floats. Values are good to 2e-7,
// and tails reach a probability of 2^-31.

using Floats = hn::Vec<hn::ScalableTag<float>>;
using Halves = hn::Vec<hn::ScalableTag<std::uint32_t>>;

inline constexpr hn::ScalableTag<float> float_tag;
inline constexpr hn::ScalableTag<std::uint32_t> half_tag;
inline constexpr hn::ScalableTag<std::int32_t> signed_half_tag;
inline constexpr std::size_t half_lanes = hn::MaxLanes(half_tag);

HWY_INLINE Floats splat_float(float x) { return hn::Set(float_tag, x); }

// Highway's loads and stores may alias any type.
HWY_INLINE Halves load_halves(const std::uint64_t* words, std::size_t half) {
  return hn::LoadU(half_tag, reinterpret_cast<const std::uint32_t*>(words) + half);
}
HWY_INLINE Floats load_floats(const std::uint64_t* words, std::size_t half) {
  return hn::BitCast(float_tag, load_halves(words, half));
}
HWY_INLINE void store_halves(Halves x, std::uint64_t* words, std::size_t half) {
  hn::StoreU(x, half_tag, reinterpret_cast<std::uint32_t*>(words) + half);
}
HWY_INLINE void store_floats(Floats x, std::uint64_t* words, std::size_t half) {
  store_halves(hn::BitCast(half_tag, x), words, half);
}

/// Horner's rule, highest coefficient first.
template <class... Rest>
HWY_INLINE Floats float_polynomial(Floats x, float first, Rest... rest) {
  Floats sum = splat_float(first);
  ((sum = hn::MulAdd(sum, x, splat_float(rest))), ...);
  return sum;
}

/// -ln(x/2^32), reduced as `minus_log` is. The polynomial is a Chebyshev fit to ln(1 + f)/f.
HWY_INLINE Floats half_exponential(Halves half) {
  constexpr auto root_half = std::bit_cast<std::uint32_t>(std::numbers::sqrt2_v<float> / 2);
  const auto constant = [](std::uint32_t value) CRAMER_LAMBDA { return hn::Set(half_tag, value); };
  const Floats x =
      hn::ConvertTo(float_tag, hn::BitCast(signed_half_tag, hn::ShiftRight<1>(half) | constant(1)));
  const Halves moved = hn::BitCast(half_tag, x) + constant(std::bit_cast<std::uint32_t>(1.0F) - root_half);
  const Floats minus_e =
      hn::ConvertTo(float_tag, hn::BitCast(signed_half_tag, constant(127 + 31) - hn::ShiftRight<23>(moved)));
  const Floats f =
      hn::BitCast(float_tag, (moved & constant((1U << 23) - 1)) + constant(root_half)) - splat_float(1);
  const Floats series = float_polynomial(f, 0.0874394551F, -0.143773302F, 0.149490952F, -0.165606961F,
                                         0.199569777F, -0.250021547F, 0.333341837F, -0.499999881F, 1.0F);
  return hn::NegMulAdd(f, series, minus_e * splat_float(std::numbers::ln2_v<float>));
}

/// Applies `step` to four vectors at a time, as `map` does.
template <class Step>
HWY_INLINE void map_halves(const std::uint64_t* from, std::uint64_t* to, std::size_t words, Step step) {
  for (std::size_t i = 0; i < 2 * words; i += 4 * half_lanes) {
    std::array<Floats, 4> values;
    for (std::size_t v = 0; v < 4; ++v) values[v] = step(load_halves(from, i + v * half_lanes));
    for (std::size_t v = 0; v < 4; ++v) store_floats(values[v], to, i + v * half_lanes);
  }
}

inline void make_exponentials(std::uint64_t* words, std::size_t count) {
  map_halves(words, words, count, [](Halves half) CRAMER_LAMBDA { return half_exponential(half); });
}

/// With the greatest exponential that a half can give, this reaches the end of the polynomial below.
inline constexpr double greatest_decay_rate = 0.05;

/// 1 - exp(-rate E) for each exponential E.
inline void make_decays(const std::uint64_t* exponentials, double rate, std::size_t count,
                        std::uint64_t* decays) {
  map_halves(exponentials, decays, count, [factor = static_cast<float>(rate)](Halves half) CRAMER_LAMBDA {
    const Floats y = hn::BitCast(float_tag, half) * splat_float(factor);
    return y * float_polynomial(y, 0.000123874546F, -0.00128577359F, 0.00825940724F, -0.0416389629F,
                                0.16666168F, -0.499999672F, 1.0F);
  });
}

/// The two floats of each word, which are not negative, as doubles.
HWY_INLINE std::array<Reals, 2> widen(Words floats) {
  const Words rebias = splat_word(std::uint64_t{1023 - 127} << 52);
  return {from_bits(hn::ShiftRight<3>(hn::ShiftLeft<32>(floats)) + rebias),
          from_bits(hn::ShiftLeft<29>(hn::ShiftRight<32>(floats)) + rebias)};
}

/// `Count` rows of uniform numbers, ascending for each path, from half as many rows of words, which are used
/// up.
template <std::size_t Count>
HWY_INLINE void make_sorted_uniforms(std::uint64_t* words, double* uniforms) {
  // Two paths come to share each word, so that a path's halves all lie in one lane. Such a row is half as
  // long.
  constexpr std::size_t pairs = tile_width / 2;
  const Words low = splat_word(0xffffffff);
  for (std::uint64_t* row = words; row < words + Count * pairs; row += tile_width) {
    for (std::size_t i = 0; i < pairs; i += lanes) {
      const Words first = load(row + i);
      const Words second = load(row + pairs + i);
      store((first & low) | hn::ShiftLeft<32>(second), row + i);
      store(hn::ShiftRight<32>(first) | hn::AndNot(low, second), row + pairs + i);
    }
  }
  for (std::size_t i = 0; i < tile_width; i += half_lanes) {
    std::array<Halves, Count> halves;
    for (std::size_t k = 0; k < Count; ++k) halves[k] = load_halves(words + k * pairs, i);
    sort_lanes(halves);
    for (std::size_t k = 0; k < Count; ++k) store_halves(halves[k], words + k * pairs, i);
  }
  const auto uniform = [](Words half) CRAMER_LAMBDA {
    return from_bits(hn::ShiftLeft<20>(half) | bits_of(splat(1))) - splat(1 - 0x1p-33);
  };
  for (std::size_t k = 0; k < Count; ++k) {
    for (std::size_t i = 0; i < pairs; i += lanes) {
      const Words both = load(words + k * pairs + i);
      store(uniform(both & low), uniforms + k * tile_width + i);
      store(uniform(hn::ShiftRight<32>(both)), uniforms + k * tile_width + pairs + i);
    }
  }
}

/// Four rows of standard normals from each two rows of words, which are used up. By Box and Muller's method,
/// with E exponential and s the sine of a uniform angle, E (1 + s) and E (1 - s) are the squares of two
/// independent normals.
inline void make_normals(std::uint64_t* words, std::size_t rows, double* normals) {
  const std::size_t count = rows / 2 * tile_width;
  std::uint64_t* angles = words + count;
  Tile<std::uint64_t, 2> sizes;
  make_exponentials(words, count);
  for (std::size_t row = 0; row < count; row += tile_width) {
    for (std::size_t i = 0; i < 2 * tile_width; i += half_lanes) {
      const Floats x =
          hn::ConvertTo(float_tag,
                        hn::ShiftRight<2>(hn::BitCast(signed_half_tag, load_halves(angles + row, i)))) *
          splat_float(0x1p-30F);
      const Floats sine =
          x * float_polynomial(x * x, 0.0776576623F, -0.598291278F, 2.55007744F, -5.1677103F, 3.14159274F);
      const Floats radius = load_floats(words + row, i);
      store_floats(hn::Sqrt(hn::Abs(hn::MulAdd(radius, sine, radius))), sizes.row(0), i);
      store_floats(hn::Sqrt(hn::Abs(hn::NegMulAdd(radius, sine, radius))), sizes.row(1), i);
    }
    // The two lowest bits of an angle's half give the signs.
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Words bits = load(angles + row + i);
      const Words sign = splat_word(std::uint64_t{1} << 63);
      const auto [a, b] = widen(load(sizes.row(0) + i));
      const auto [c, d] = widen(load(sizes.row(1) + i));
      double* to = normals + 4 * row + i;
      store(from_bits(bits_of(a) | hn::ShiftLeft<63>(bits)), to);
      store(from_bits(bits_of(b) | (hn::ShiftLeft<31>(bits) & sign)), to + tile_width);
      store(from_bits(bits_of(c) | (hn::ShiftLeft<62>(bits) & sign)), to + 2 * tile_width);
      store(from_bits(bits_of(d) | (hn::ShiftLeft<30>(bits) & sign)), to + 3 * tile_width);
    }
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
