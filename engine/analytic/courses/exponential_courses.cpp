#include "analytic/courses/exponential_courses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "analytic/ruin/exponential_ruin.hpp"
#include "numerics/laplace.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

/// In units of the mean claim. A value m(u), discounted at q, solves
///
///   σ²m''/2 + (c + δu) m' - (λ + q) m + λ E m(u - X) = 0.
///
/// Without interest exp(θu) does so if (σ²θ²/2 + cθ - q)(1 + θ) = λθ, but for a term in exp(-u) from the
/// claims that take the surplus below 0. What happens there, and at the barrier, fixes the sum of such
/// solutions.
struct Model {
  double mean;
  double intensity;
  double premium;
  double half_variance;
  double interest;
  double barrier;
  double surplus;
};

std::optional<Model> model_of(const Cedant& cedant, double initial_surplus) {
  const SurplusRules& rules = cedant.rules;
  if (!cedant.process || !cedant.process->is_poisson() || rules.at_year_ends() ||
      (cedant.cover.net_premium <= 0 && rules.volatility == 0))
    return std::nullopt;
  const std::optional<double> mean = exponential_mean(*cedant.process, cedant.cover);
  if (!mean) return std::nullopt;
  return Model{*mean,
               cedant.process->sources.front().background,
               cedant.cover.net_premium / *mean,
               square(rules.volatility / *mean) / 2,
               rules.interest,
               rules.barrier / *mean,
               std::min(initial_surplus, rules.barrier) / *mean};
}

/// Those of a x² + b x + c, by rising real part.
std::array<Complex, 2> quadratic_roots(Complex a, Complex b, Complex c) {
  const Complex root = std::sqrt(b * b - 4.0 * a * c);
  const Complex half = -(b + ((std::conj(b) * root).real() < 0 ? -root : root)) / 2.0;
  std::array roots{half / a, c / half};
  std::ranges::sort(roots, {}, [](Complex x) { return x.real(); });
  return roots;
}

/// The two θ with a negative real part. The cubic's third root is found by Durand and Kerner's iteration.
std::array<Complex, 2> falling_roots(const Model& model, Complex q) {
  const std::array<Complex, 3> terms{1 + model.premium / model.half_variance,
                                     (model.premium - model.intensity - q) / model.half_variance,
                                     -q / model.half_variance};
  const double size = 1 + std::abs(terms[0]) + std::sqrt(std::abs(terms[1]));
  std::array<Complex, 3> roots{std::polar(size, 0.4), std::polar(size, 2.6), std::polar(size, 4.5)};
  for (int step = 0; step < 200; ++step) {
    for (std::size_t i = 0; i < 3; ++i) {
      const Complex x = roots[i];
      roots[i] -= (((x + terms[0]) * x + terms[1]) * x + terms[2]) /
                  ((x - roots[(i + 1) % 3]) * (x - roots[(i + 2) % 3]));
    }
  }
  std::ranges::sort(roots, {}, [](Complex x) { return x.real(); });
  return {roots[0], roots[1]};
}

/// What the value is worth below 0: that of ruin, 1; nothing; or m(0) with or without the deficit.
struct Floor {
  bool reflects;
  double worth;

  /// The term in exp(-u) that exp(θu) leaves.
  [[nodiscard]] Complex left_by(Complex theta) const { return (reflects ? -theta : 1.0) / (1.0 + theta); }
};

/// With a Brownian term the value at 0 is that of ruin, or its slope there is that of an injection.
Complex with_brownian_term(const Model& model, Complex q, Floor floor) {
  const auto [first, second] = falling_roots(model, q);
  const auto at_zero = [&](Complex theta) { return floor.reflects ? -theta : 1.0; };
  return ((floor.left_by(second) - at_zero(second)) * std::exp(first * model.surplus) +
          (at_zero(first) - floor.left_by(first)) * std::exp(second * model.surplus)) /
         (at_zero(first) * floor.left_by(second) - at_zero(second) * floor.left_by(first));
}

/// `slope` is that at the barrier: 1 for dividends, as de Finetti's problem has it, and else 0.
Complex with_barrier(const Model& model, Complex q, Floor floor, double slope) {
  const auto [falling, rising] = quadratic_roots(model.premium, model.premium - model.intensity - q, -q);
  if (std::isinf(model.barrier))
    return floor.worth / floor.left_by(falling) * std::exp(falling * model.surplus);
  const Complex low = floor.left_by(rising) * std::exp(-rising * model.barrier);
  const Complex high = falling * std::exp(falling * model.barrier);
  return ((floor.worth * high - slope * floor.left_by(falling)) *
              std::exp(rising * (model.surplus - model.barrier)) +
          (slope * low - floor.worth * rising) * std::exp(falling * model.surplus)) /
         (low * high - floor.left_by(falling) * rising);
}

/// Segerdahl's formula: Γ(a, x + u)/(Γ(a, x) + x^a exp(-x)/a), with a = λ/δ and x = c/δ.
Numeric segerdahl(const Model& model) {
  const double shape = model.intensity / model.interest;
  const double start = model.premium / model.interest;
  const double value = gamma_upper(shape, start + model.surplus) / gamma_upper(shape + 1, start);
  return value > 1e-290 ? Numeric{value, 1e-9 * value} : Numeric::missing(WhyMissing::below_noise);
}

/// With interest m solves Kummer's equation, (c + δu) m'' + (c + δu + δ - λ - q) m' = q m. The solution that
/// falls is found by taking z = m'/m back from far out, where it attracts the others. NaN if that takes too
/// many steps.
Complex with_interest(const Model& model, Complex q) {
  const double force = model.interest;
  const auto slope = [&](double u, Complex z) {
    return (q - (force - model.intensity - q) * z) / (model.premium + force * u) - z * (1.0 + z);
  };
  Complex z = -1;
  Complex log_ratio = 0;
  int steps = 0;
  const auto go_back = [&](double from, double to) {
    for (double u = from; u > to && steps < 100'000; ++steps) {
      const double h = -std::min(
          u - to, 0.1 / (1 + (force + model.intensity + std::abs(q)) / (model.premium + force * u)));
      const Complex k1 = slope(u, z);
      const Complex k2 = slope(u + h / 2, z + h / 2 * k1);
      const Complex k3 = slope(u + h / 2, z + h / 2 * k2);
      const Complex k4 = slope(u + h, z + h * k3);
      log_ratio -= h * (z + h / 6 * (k1 + k2 + k3));
      z += h / 6 * (k1 + 2.0 * (k2 + k3) + k4);
      u = std::max(u + h, to);
    }
  };
  go_back(std::max(model.surplus, (model.intensity - model.premium) / force) + 40 +
              9 * std::sqrt(model.intensity / force),
          model.surplus);
  log_ratio = 0;
  go_back(model.surplus, 0);
  return steps < 100'000 ? model.intensity / (model.intensity + q - model.premium * z) * std::exp(log_ratio)
                         : not_a_number;
}

}  // namespace

Numeric exponential_course_ruin(const Cedant& cedant, double initial_surplus, double horizon) {
  const std::optional<Model> model = model_of(cedant, initial_surplus);
  if (!model || (model->interest > 0 && cedant.rules.has_barrier()))
    return Numeric::missing(WhyMissing::unsupported);
  if (model->interest > 0 && std::isinf(horizon)) return segerdahl(*model);
  if (std::isinf(horizon) && (cedant.rules.has_barrier() || model->premium <= model->intensity))
    return {1, 0};
  const auto transform = [&](Complex q) {
    if (model->interest > 0) return with_interest(*model, q);
    return model->half_variance > 0 ? with_brownian_term(*model, q, {false, 1})
                                    : with_barrier(*model, q, {false, 1}, 0);
  };
  return invert_increments(transform, horizon);
}

Numeric exponential_cash_flow(const Cedant& cedant, CashKind kind, double initial_surplus, double horizon) {
  const std::optional<Model> model = model_of(cedant, initial_surplus);
  if (!model || model->interest > 0) return Numeric::missing(WhyMissing::unsupported);
  const SurplusRules& rules = cedant.rules;
  const bool dividends = kind == CashKind::dividends;
  const auto transform = [&](Complex s) {
    if (model->half_variance > 0) return with_brownian_term(*model, s + rules.discount, {true, 1});
    return with_barrier(*model, s + rules.discount, {rules.injections, dividends ? 0.0 : 1.0},
                        dividends ? 1 : 0);
  };
  return invert_increments(transform, horizon) * model->mean +
         Numeric{dividends ? std::max(initial_surplus - rules.barrier, 0.0) : 0, 0};
}

}  // namespace cramer
