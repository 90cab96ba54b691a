#include "numerics/special_functions.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

namespace cramer {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;

using Quiet =
    policies::policy<policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
                     policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>>;

/// Far from the mean the incomplete gamma function is 0 or 1 to double precision, and Boost's series
/// overflow.
bool far_from_mean(double shape, double x) {
  return std::isinf(x) || x - shape - shape * std::log(x / shape) > 760;
}

}  // namespace

double log_gamma(double x) { return math::lgamma(x, Quiet()); }

double gamma_lower(double shape, double x) {
  if (far_from_mean(shape, x)) return x > shape ? 1 : 0;
  return math::gamma_p(shape, x, Quiet());
}

double gamma_upper(double shape, double x) {
  if (far_from_mean(shape, x)) return x > shape ? 0 : 1;
  return math::gamma_q(shape, x, Quiet());
}

double gamma_density(double shape, double x) {
  return far_from_mean(shape, x) ? 0 : math::gamma_p_derivative(shape, x, Quiet());
}

double beta_lower(double a, double b, double x) { return math::ibeta(a, b, x, Quiet()); }
double beta_upper(double a, double b, double x) { return math::ibetac(a, b, x, Quiet()); }

double student_point(double df) {
  return std::sqrt(df * (1 / math::ibeta_inv(df / 2, 0.5, 0.05, Quiet()) - 1));
}

double student_quantile(double df, double p) {
  double rest = 0;
  const double share = math::ibeta_inv(df / 2, 0.5, 2 * p, &rest, Quiet());
  return -std::sqrt(df * rest / share);
}

double normal_survival(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }
double normal_quantile(double p) { return -std::numbers::sqrt2 * math::erfc_inv(2 * p, Quiet()); }

double mills_ratio(double z) {
  if (z < 5) return normal_survival(z) * std::exp(z * z / 2) * std::sqrt(2 * std::numbers::pi);
  double fraction = z;  // Laplace's continued fraction
  for (int k = 40; k > 0; --k) fraction = z + k / fraction;
  return 1 / fraction;
}

}  // namespace cramer
