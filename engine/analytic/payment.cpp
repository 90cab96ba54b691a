// CountTransform and Payment.
#include <algorithm>

#include "analytic/compound_sum.hpp"
#include "model/overloaded.hpp"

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
  if (const auto* law = std::get_if<GeneralizedPoisson>(&frequency); law != nullptr && law->theta < 0)
    window_ = count_window(frequency);
}

Complex CountTransform::operator()(Complex less_one) const {
  // A logarithm of 0 must stay finite, to be multiplied by a count of 0.
  const auto log_of = [](Complex w) { return w == -1.0 ? Complex(-1e100) : log1p(w); };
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
          [](const Renewal&) { return Complex(not_a_number); }},
      frequency_);
}

double Payment::survival(double y) const { return cramer::survival(claim, ramp.last_at(y)); }

double Payment::layer_mean(double low, double high) const {
  double sum = 0;
  for (auto rise = std::ranges::upper_bound(ramp.rises(), low, {}, &Ramp::Rise::end_value);
       rise != ramp.rises().end() && rise->value < high; ++rise) {
    const auto place = [&](double y) {
      return std::clamp(rise->from + (y - rise->value) / rise->slope, rise->from, rise->to);
    };
    sum += rise->slope * cramer::layer_mean(claim, place(low), place(high));
  }
  return sum;
}

double Payment::second_moment() const {
  double sum = 0;
  for (const Ramp::Rise& rise : ramp.rises()) {
    const double second = layer_second_moment(claim, rise.from, rise.to);
    if (std::isinf(second)) return infinity;
    sum += square(rise.slope) * second +
           2 * rise.value * rise.slope * cramer::layer_mean(claim, rise.from, rise.to);
  }
  return sum;
}

std::vector<std::pair<double, double>> Payment::atoms(double range) const {
  std::vector<std::pair<double, double>> found;
  const std::vector<Ramp::Rise>& rises = ramp.rises();
  for (std::size_t i = 0; i < rises.size() && rises[i].end_value() <= range; ++i) {
    double flat = 0;
    for (const auto& [weight, law] : claim.continuous) {
      flat += weight * (survival_of(law, rises[i].to) -
                        (i + 1 < rises.size() ? survival_of(law, rises[i + 1].from) : 0));
    }
    if (flat > 0) found.emplace_back(rises[i].end_value(), flat);
  }
  for (const auto& [weight, law] : claim.discrete) {
    for (const double value : law.values()) {
      const double paid = ramp(value);
      if (paid <= 0 || paid > range) continue;
      if (found.empty() || found.back().first != paid) found.emplace_back(paid, 0);
      found.back().second += weight / law.size();
    }
  }
  return found;
}

}  // namespace cramer
