// Claims from the halves of words: exponential, generalised Pareto, or one of a few thousand atoms.
#if defined(CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#undef CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#else
#define CRAMER_KERNELS_QUICK_CLAIMS_INL_HPP
#endif

#include <optional>
#include <variant>

#include "kernels/sampling/halves-inl.hpp"
#include "kernels/sampling/sampler-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// A claim is good to a millionth. A half cannot resolve the far tail, so a claim beyond 2^-16 is drawn
/// again, in double precision and from a hash of its whole word: its exponential has no memory of how far it
/// had come.
class QuickPareto {
 public:
  static constexpr std::size_t most_rows = 8;

  /// A shape of 0 is the exponential.
  explicit QuickPareto(GpdSampler law)
      : law_(law), factor_(law.shape > 0 ? law.scale / law.shape : law.scale) {}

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

  Tile<std::uint64_t, most_rows> floats_;
  GpdSampler law_;
  double factor_;
};

/// The laws for which half a word is enough.
class QuickClaims {
 public:
  static constexpr std::size_t most_rows = QuickPareto::most_rows;

  /// It refers to the sampler.
  static std::optional<QuickClaims> of(const Sampler& sampler) {
    if (const auto* exponential = std::get_if<ExponentialSampler>(&sampler))
      return QuickClaims(QuickPareto({0, exponential->mean, 0}));
    if (const auto* gpd = std::get_if<GpdSampler>(&sampler);
        gpd != nullptr && gpd->shape > 1e-3 && gpd->shape <= 1)
      return QuickClaims(QuickPareto(*gpd));
    if (const auto* atoms = std::get_if<AtomSampler>(&sampler);
        atoms != nullptr && static_cast<double>(atoms->values->size()) * least_chance_from_a_half <= 1)
      return QuickClaims(atoms);
    if (const auto* tilted = std::get_if<TiltedAtomSampler>(&sampler)) return QuickClaims(tilted);
    return std::nullopt;
  }

  /// Two rows of claims from each row of words, and their log weights if those are wanted.
  void draw(const std::uint64_t* words, std::size_t rows, double* claims, double* log_weights = nullptr) {
    double tilt = 0;
    if (auto* pareto = std::get_if<QuickPareto>(&law_)) {
      pareto->draw(words, rows, claims);
    } else if (const auto* atoms = std::get_if<const AtomSampler*>(&law_)) {
      const std::vector<double>& values = *(*atoms)->values;
      if (values.size() == 1) {
        for (std::size_t i = 0; i < 2 * rows * tile_width; i += lanes)
          store(splat(values.front()), claims + i);
      } else {
        pick_each(words, rows, claims, [first = values.data(), size = values.size()](std::uint32_t half) {
          return first[half * size >> 32];
        });
      }
    } else {
      const TiltedAtomSampler& tilted = *std::get<const TiltedAtomSampler*>(law_);
      pick_each(words, rows, claims, tilted.picker());
      tilt = tilted.tilt;
    }
    if (log_weights != nullptr) weigh_tilted(tilt, claims, 2 * rows * tile_width, log_weights);
  }

 private:
  using Law = std::variant<QuickPareto, const AtomSampler*, const TiltedAtomSampler*>;

  explicit QuickClaims(const Law& law) : law_(law) {}

  /// In scalar registers: the loads are all the work, and gathers are no faster.
  template <class Pick>
  static HWY_INLINE void pick_each(const std::uint64_t* HWY_RESTRICT words, std::size_t rows,
                                   double* HWY_RESTRICT claims, Pick pick) {
    for (std::size_t row = 0; row < rows * tile_width; row += tile_width) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < tile_width; ++i) {
        const std::uint64_t word = words[row + i];
        claims[2 * row + i] = pick(static_cast<std::uint32_t>(word));
        claims[2 * row + tile_width + i] = pick(static_cast<std::uint32_t>(word >> 32));
      }
    }
  }

  Law law_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
