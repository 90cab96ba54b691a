#include "model/dependence/scores.hpp"

#include <algorithm>
#include <cmath>

#include "model/sampling/samplers.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// No run could tell a smaller tau from independence, and the frailties' shapes would be extreme.
constexpr double negligible_tau = 1e-7;

kernels::Sampler gamma_sampler(double shape, double scale = 1) {
  return make_sampler(shape < 1e-6 ? constant_severity(0) : make_severity(Gamma{shape, scale}));
}

/// Frank's tau is 1 - 4 (1 - D(theta))/theta, with Debye's function D. Near 0 it is theta/9 - theta³/900.
double frank_theta(double tau) {
  if (tau < 1e-3) return 9 * tau * (1 + 0.81 * square(tau));
  const auto gap = [tau](double theta) {
    const double debye =
        integrate([](double t) { return t == 0 ? 1 : t / std::expm1(t); }, 0, std::min(theta, 50.0)) / theta;
    return 1 - 4 * (1 - debye) / theta - tau;
  };
  return find_root(gap, 8 * tau, 5 / (1 - tau) + 9);
}

/// ln(exp(x) - 1), without overflow.
double log_expm1(double x) { return x + std::log(-std::expm1(-x)); }

}  // namespace

Scores::Scores(const Copula& copula) : family_(copula.family) {
  const std::size_t dimensions = copula.lines.size();
  const double tau = copula.tau(0, 1);
  sampler_.signs.assign(dimensions, family_ == CopulaFamily::survival_clayton ? -1 : 1);
  if (!copula.is_elliptical() && std::abs(tau) < negligible_tau) family_ = CopulaFamily::gaussian;
  switch (family_) {
    case CopulaFamily::gaussian:
    case CopulaFamily::student: {
      kernels::EllipticalScores law{square_root(correlation_of(copula.tau)).entries, {}};
      if (family_ == CopulaFamily::student) law.mean_squares = gamma_sampler(copula.df / 2, 2 / copula.df);
      parameter_ = copula.df;
      sampler_.law = std::move(law);
      break;
    }
    case CopulaFamily::clayton:
    case CopulaFamily::survival_clayton:
      parameter_ = 2 * tau / (1 - tau);
      if (tau > 0) {
        sampler_.law = kernels::ClaytonScores{parameter_, gamma_sampler(1 + 1 / parameter_)};
      } else {
        sampler_.law = kernels::NegativeClaytonScores{
            gamma_sampler(1 - 1 / parameter_ - static_cast<double>(dimensions))};
      }
      break;
    case CopulaFamily::gumbel:
      parameter_ = 1 / (1 - tau);
      sampler_.law = kernels::GumbelScores{parameter_};
      break;
    case CopulaFamily::frank:
      // Turning one of two uniforms round turns the sign of theta.
      if (tau < 0) sampler_.signs.back() = -1;
      parameter_ = frank_theta(std::abs(tau));
      sampler_.law = kernels::FrankScores{parameter_};
      break;
  }
}

// An Archimedean score's quantile at u is -ln ψ⁻¹(u).
double Scores::quantile(Split at) const {
  const double nearer = std::min(at.below, at.above);
  const double side = at.below < at.above ? 1 : -1;
  if (nearer <= 0) return -side * infinity;
  const double depth = at.below < at.above ? -std::log(at.below) : -std::log1p(-at.above);
  const double theta = parameter_;
  switch (family_) {
    case CopulaFamily::gaussian:
      return side * normal_quantile(nearer);
    case CopulaFamily::student:
      return side * student_quantile(parameter_, nearer);
    case CopulaFamily::clayton:
    case CopulaFamily::survival_clayton:
      return theta > 0 ? -log_expm1(theta * depth) : -std::log(-std::expm1(theta * depth));
    case CopulaFamily::gumbel:
      return -theta * std::log(depth);
    case CopulaFamily::frank:
      break;
  }
  return -std::log(std::log1p(-std::expm1(-theta * at.above) / std::expm1(theta * at.below)));
}

kernels::Edges Scores::edges(std::size_t dimension, std::span<const Split> cuts) const {
  std::vector<double> points;
  double highest = -infinity;
  for (const Split cut : cuts) {
    if (points.size() % 1024 == 0) heed_stop();
    const double point = sampler_.signs[dimension] > 0 ? quantile(cut) : -quantile({cut.above, cut.below});
    points.push_back(highest = std::max(highest, point));
  }
  return kernels::Edges(std::move(points));
}

}  // namespace cramer
