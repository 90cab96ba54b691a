#include "analytic/years/count_transform.hpp"

#include "numerics/overloaded.hpp"

namespace cramer {
namespace {

/// The generating function is exp(lambda d), where 1 + d = z exp(theta d). Newton's method finds d.
Complex generalized_poisson_exponent(double theta, Complex less_one) {
  Complex d =
      std::norm(less_one) < square(square(1 - theta)) ? less_one / (1 - theta) : -std::sqrt(-less_one);
  for (int step = 0; step < 100; ++step) {
    const Complex image = less_one + (1.0 + less_one) * expm1(theta * d);
    const Complex change = (image - d) / (1.0 - theta * (1.0 + image));
    d += change;
    if (std::norm(change) <= 1e-24 * std::norm(d)) break;
  }
  return d;
}

}  // namespace

CountTransform::CountTransform(const Frequency& frequency) : frequency_(frequency) {
  if (is_truncated(frequency)) window_ = count_window(frequency);
  if (const auto* modified = std::get_if<ZeroModified>(&frequency))
    base_ = std::make_shared<const CountTransform>(base_of(*modified));
}

Complex CountTransform::operator()(Complex less_one) const {
  // A logarithm of 0 must stay finite, to be multiplied by a count of 0.
  const auto log_of = [](Complex w) {
    return w.imag() == 0 && std::abs(1 + w.real()) < 1e-15 ? Complex(-1e100) : log1p(w);
  };
  if (!window_.probabilities.empty()) {
    Complex series = 0;
    double tail = 0;
    for (std::size_t n = window_.probabilities.size() - 1; n > 0; --n)
      series = series * (1.0 + less_one) + (tail += window_.probabilities[n]);
    return window_.first * log_of(less_one) + log_of(less_one * series);
  }
  const auto mixed = Overloaded{[&](const Gamma& law) { return -law.shape * log1p(-law.scale * less_one); },
                                [&](const InverseGaussian& law) {
                                  return 2 * law.mean * less_one /
                                         (1.0 + std::sqrt(1.0 - 2 * law.dispersion * law.mean * less_one));
                                }};
  return std::visit(
      Overloaded{
          [&](const Poisson& law) { return law.mean * less_one; },
          [&](const MixedPoisson& law) { return law.background * less_one + std::visit(mixed, law.mixing); },
          [&](const GeneralizedPoisson& law) {
            return law.lambda * generalized_poisson_exponent(law.theta, less_one);
          },
          [&](const Binomial& law) { return law.trials * log_of(law.probability * less_one); },
          [&](const Logarithmic& law) { return log_of(law.generating_less_one(less_one)); },
          [&](const ZeroModified& law) { return log_of(law.factor * expm1((*base_)(less_one))); },
          [](const Renewal&) { return Complex(not_a_number); }},
      frequency_);
}

}  // namespace cramer
