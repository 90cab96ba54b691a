#include "simulate/tallies/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

/// The p at which `count` or more has the given probability.
double exact_limit(double count, double trials, double tail) {
  return find_root([&](double p) { return beta_lower(count, trials - count + 1, p) - tail; }, 0,
                   std::min(1.0, 200 / trials));
}

}  // namespace

Estimate proportion(double count, double trials) {
  const double share = count / trials;
  const double std_error = std::sqrt(share * (1 - share) / trials);
  if (2 * count > trials) {
    const Estimate rest = proportion(trials - count, trials);
    return {share, std_error, 1 - rest.ci_high, 1 - rest.ci_low};
  }
  if (count < 50) {
    return {share, std_error, count == 0 ? 0 : exact_limit(count, trials, 0.025),
            exact_limit(count + 1, trials, 0.975)};
  }
  const double extra = square(z_95) / trials;
  const double half_width = std::hypot(z_95 * std_error, extra / 2);
  return {share, std_error, (share + extra / 2 - half_width) / (1 + extra),
          (share + extra / 2 + half_width) / (1 + extra)};
}

bool allow_for_rare_values(Estimate& estimate, const std::function<double(double)>& with_more) {
  const double step = std::abs(with_more(1) - estimate.value);
  if (!(step > estimate.std_error / 5) || step <= 1e-12 * std::abs(estimate.value)) return false;
  estimate.std_error = std::hypot(estimate.std_error, step);
  // The value itself, then Cornish and Fisher's term for the greatest skewness that values of its size allow.
  const double values =
      1 + (square(z_95) - 1) / 6 + (std::isinf(step) ? 0 : z_95 * estimate.std_error / step);
  const double end = with_more(values);
  estimate.ci_low = std::min(estimate.ci_low, end);
  estimate.ci_high = std::max(estimate.ci_high, end);
  return true;
}

Estimate MeanSums::mean(double count) const {
  const double mean = values / count;
  if (count < 2) return {.value = mean};
  return Estimate::normal(mean, std::sqrt(std::max(squares / count - square(mean), 0.0) / (count - 1)));
}

Estimate RatioSums::ratio() const {
  const double ratio = numerator.values / denominator.values;
  const double residual_squares =
      numerator.squares - 2 * ratio * products + square(ratio) * denominator.squares;
  return Estimate::normal(ratio, std::sqrt(std::max(residual_squares, 0.0)) / denominator.values);
}

Estimate SkewedSums::mean(double count, double shift, double design_effect) const {
  if (design_effect != 1) {
    SkewedSums fewer;
    accumulate(fewer, *this, 1 / design_effect);
    return fewer.mean(count / design_effect, shift);
  }
  const Estimate plain = MeanSums{values, squares}.mean(count);
  const double third =
      cubes / count - 3 * plain.value * squares / count + 2 * square(plain.value) * plain.value;
  // Beyond this much skewness of the mean the transformation stops widening the interval.
  const double a = std::clamp(third / square(count) / std::pow(plain.std_error, 3) / 3, -0.15, 0.15);
  const auto end = [&](double z) {
    const double t = std::abs(a) > 1e-6 ? (std::cbrt(1 + 3 * a * (z - a / 2)) - 1) / a : z;
    return shift + plain.value - t * plain.std_error;
  };
  return {shift + plain.value, plain.std_error, end(z_95), end(-z_95)};
}

}  // namespace cramer
