// Elementary functions on vectors. docs/methods.md gives their error bounds.
#if defined(CRAMER_KERNELS_MATH_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_MATH_INL_HPP
#undef CRAMER_KERNELS_MATH_INL_HPP
#else
#define CRAMER_KERNELS_MATH_INL_HPP
#endif

#include <bit>
#include <numbers>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Horner's rule, highest coefficient first.
template <class... Rest>
HWY_INLINE Reals polynomial(Reals x, double first, Rest... rest) {
  Reals sum = splat(first);
  ((sum = hn::MulAdd(sum, x, splat(rest))), ...);
  return sum;
}

/// -ln(x / 2^Shift) for a positive normal x. With x = 2^e m and m within a factor of √2 of 1,
/// ln m = 2 atanh(s) for s = (m - 1)/(m + 1); the polynomial is a Chebyshev fit to that series in s².
template <int Shift = 0>
HWY_INLINE Reals minus_log(Reals x) {
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  constexpr std::uint64_t mantissa = (std::uint64_t{1} << 52) - 1;
  const Words moved = bits_of(x) + splat_word(std::bit_cast<std::uint64_t>(1.0) - root_half);
  const Reals minus_e =
      splat(0x1p52 + 1023 + Shift) - from_bits(hn::ShiftRight<52>(moved) | bits_of(splat(0x1p52)));
  const Reals m = from_bits((moved & splat_word(mantissa)) + splat_word(root_half));
  const Reals minus_s = (splat(1) - m) / (splat(1) + m);
  const Reals series =
      polynomial(minus_s * minus_s, 0.14616585424888623, 0.15331710618210773, 0.18182889455674947,
                 0.22222211130259878, 0.2857142862600327, 0.39999999999899444, 0.666666666666667, 2.0);
  return hn::MulAdd(minus_e, splat(std::numbers::ln2), minus_s * series);
}

HWY_INLINE Reals log(Reals x) { return hn::Neg(minus_log(x)); }

/// exp(x) = power (1 + excess), with `power` a power of two.
struct SplitExponential {
  Reals power;
  Reals excess;
};

/// Arguments are clamped to [-708, 709], where the result is a normal number.
HWY_INLINE SplitExponential split_exponential(Reals x) {
  x = hn::Min(hn::Max(x, splat(-708)), splat(709));
  const Reals magic = splat(0x1.8p52 + 1023);
  const Reals rounded = hn::MulAdd(x, splat(std::numbers::log2e), magic);
  const Reals k = rounded - magic;
  // ln 2 in two parts; the first ends in zero bits, so its product with k is exact.
  const Reals r = hn::NegMulAdd(k, splat(0x1.a39ef35793c76p-33), hn::NegMulAdd(k, splat(0x1.62e42feep-1), x));
  const Reals series =
      polynomial(r, 2.51004110820149e-08, 2.7620121717381933e-07, 2.7557268406190795e-06,
                 2.4801521225986432e-05, 0.00019841269863088255, 0.0013888888917258759, 0.008333333333330055,
                 0.04166666666662404, 0.16666666666666669, 0.5000000000000001);
  return {from_bits(hn::ShiftLeft<52>(bits_of(rounded))), hn::MulAdd(r * r, series, r)};
}

HWY_INLINE Reals exp(Reals x) {
  const SplitExponential split = split_exponential(x);
  return hn::MulAdd(split.power, split.excess, split.power);
}

HWY_INLINE Reals expm1(Reals x) {
  const SplitExponential split = split_exponential(x);
  return hn::MulAdd(split.power, split.excess, split.power - splat(1));
}

/// The standard normal quantile for p at least `normal_tail` from both ends. As in Giles (2010) it is p - 1/2
/// times a smooth function of w = -ln(4p(1 - p)); the polynomial is a Chebyshev fit to that on [0, 6.25].
HWY_INLINE Reals central_normal_quantile(Reals p, Reals w) {
  return (p - splat(0.5)) *
         polynomial(w - splat(3.125), 9.166096396196052e-21, -3.1494076975594577e-21, -9.89837611118075e-19,
                    3.25275413180589e-18, 4.405082983392989e-17, -3.6817432283575694e-16,
                    -1.139351379435706e-16, 1.8657458499696055e-14, -1.1317209342491929e-13,
                    -2.296230119431586e-13, 7.440130809216707e-12, -3.670417501796957e-11,
                    -1.531391677222886e-10, 2.9732939407438165e-09, -1.1632361418234641e-08,
                    -8.222345771920401e-08, 1.1977789738280351e-06, -3.86213008102979e-06,
                    -3.926570572865955e-05, 0.0005281640990949132, -0.002095023138970764,
                    -0.017065798354537514, 0.6792699174022778, 4.677241420053186);
}

HWY_INLINE Reals normal_spread(Reals p) { return minus_log<-2>(p * (splat(1) - p)); }

inline constexpr double normal_tail = 4.83e-4;

HWY_INLINE Mask in_normal_tail(Reals p) { return hn::Abs(p - splat(0.5)) > splat(0.5 - normal_tail); }

/// The quantile in the tails, with the coefficients of Wichura (1988), algorithm AS 241.
/// An argument of exactly 1 is taken as 1 - 2^-54.
inline Reals tail_normal_quantile(Reals p) {
  const Reals root = hn::Sqrt(minus_log(hn::Min(p, hn::Max(splat(1) - p, splat(0x1p-54)))));
  const Reals t = root - splat(1.6);
  Reals top = polynomial(t, 7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1,
                         1.27045825245236838258e+0, 3.64784832476320460504e+0, 5.76949722146069140550e+0,
                         4.63033784615654529590e+0, 1.42343711074968357734e+0);
  Reals bottom = polynomial(t, 1.05075007164441684324e-9, 5.47593808499534494600e-4,
                            1.51986665636164571966e-2, 1.48103976427480074590e-1, 6.89767334985100004550e-1,
                            1.67638483018380384940e+0, 2.05319162663775882187e+0, 1.0);

  if (const Mask far = root > splat(5); HWY_UNLIKELY(any(far))) {
    const Reals f = root - splat(5);
    top = hn::IfThenElse(
        far,
        polynomial(f, 2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3,
                   2.65321895265761230930e-2, 2.96560571828504891230e-1, 1.78482653991729133580e+0,
                   5.46378491116411436990e+0, 6.65790464350110377720e+0),
        top);
    bottom = hn::IfThenElse(
        far,
        polynomial(f, 2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5,
                   7.86869131145613259100e-4, 1.48753612908506148525e-2, 1.36929880922735805310e-1,
                   5.99832206555887937690e-1, 1.0),
        bottom);
  }
  return hn::CopySign(top / bottom, p - splat(0.5));
}

HWY_INLINE Reals normal_quantile(Reals p) {
  return hn::IfThenElse(in_normal_tail(p), tail_normal_quantile(p),
                        central_normal_quantile(p, normal_spread(p)));
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
