// Exponential and generalised Pareto claims from the halves of words.
#if defined(CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#undef CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#else
#define CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#endif

#include <optional>

#include "kernels/sampling/halves-inl.hpp"
#include "kernels/sampling/sampler-inl.hpp"
#include "kernels/years/event_run-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// A claim is good to a millionth. A half cannot resolve the far tail, so a claim beyond 2^-16 is drawn
/// again, in double precision and from a hash of its whole word: its exponential has no memory of how far it
/// had come.
class QuickClaims {
 public:
  static std::optional<QuickClaims> of(const Sampler& sampler) {
    if (const auto* exponential = std::get_if<ExponentialSampler>(&sampler))
      return QuickClaims({0, exponential->mean, 0});
    const auto* gpd = std::get_if<GpdSampler>(&sampler);
    return gpd != nullptr && gpd->shape > 1e-3 && gpd->shape <= 1 ? std::optional(QuickClaims(*gpd))
                                                                  : std::nullopt;
  }

  /// Two rows of claims from each row of words.
  void draw(const std::uint64_t* words, std::size_t rows, double* claims) {
    const std::size_t count = rows * tile_width;
    map_halves(words, floats_.row(), count, [](Halves half) CRAMER_LAMBDA { return half_exponential(half); });
    if (law_.shape > 0) {
      map_halves(floats_.row(), floats_.row(), count,
                 [shape = static_cast<float>(law_.shape)](Halves half) CRAMER_LAMBDA {
                   return float_expm1(hn::BitCast(float_tag, half) * splat_float(shape));
                 });
    }
    const Reals scale = splat(factor_);
    const Reals location = splat(law_.location);
    for (std::size_t row = 0; row < count; row += tile_width) {
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const auto [first, second] = widen(load(floats_.row() + row + i));
        store(hn::MulAdd(first, scale, location), claims + 2 * row + i);
        store(hn::MulAdd(second, scale, location), claims + 2 * row + tile_width + i);
      }
    }
    Halves least = hn::Set(half_tag, far_below);
    for (std::size_t i = 0; i < 2 * count; i += half_lanes) least = hn::Min(least, load_halves(words, i));
    if (HWY_UNLIKELY(hn::GetLane(hn::MinOfLanes(half_tag, least)) < far_below))
      redraw_far(words, count, claims);
  }

 private:
  static constexpr int far_bits = 16;
  static constexpr std::uint32_t far_below = 1U << (32 - far_bits);

  explicit QuickClaims(GpdSampler law)
      : law_(law), factor_(law.shape > 0 ? law.scale / law.shape : law.scale) {}

  /// For x from 0 to 80. The polynomial is Taylor's.
  static HWY_INLINE Floats float_expm1(Floats x) {
    const Floats magic = splat_float(0x1.8p23F + 127);
    const Floats rounded = hn::MulAdd(x, splat_float(std::numbers::log2e_v<float>), magic);
    const Floats r = hn::NegMulAdd(rounded - magic, splat_float(std::numbers::ln2_v<float>), x);
    const Floats power = hn::BitCast(float_tag, hn::ShiftLeft<23>(hn::BitCast(half_tag, rounded)));
    const Floats excess =
        r * float_polynomial(r, 1.0F / 5040, 1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F);
    return hn::MulAdd(power, excess, power - splat_float(1));
  }

  HWY_NOINLINE void redraw_far(const std::uint64_t* words, std::size_t count, double* claims) const {
    for (std::size_t half = 0; half < 2 * count; ++half) {
      const std::size_t at = half / 2;
      if (static_cast<std::uint32_t>(words[at] >> (half % 2 * 32)) >= far_below) continue;
      const Reals depth = standard_exponential(splat_word(mix(mix(words[at]) + half % 2))) +
                          splat(far_bits * std::numbers::ln2);
      const double grown = hn::GetLane(law_.shape > 0 ? expm1(depth * splat(law_.shape)) : depth);
      claims[(at / tile_width * 2 + half % 2) * tile_width + at % tile_width] =
          law_.location + factor_ * grown;
    }
  }

  Tile<std::uint64_t, events_per_run / 2> floats_;
  GpdSampler law_;  ///< A shape of 0 is the exponential.
  double factor_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
