#include "numerics/solvers.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

#include "numerics/constants.hpp"

namespace cramer {
namespace {

double solve(const RealFunction& f, double low, double high, double at_low, double at_high) {
  if (std::isnan(at_low) || std::isnan(at_high)) return not_a_number;
  if (at_low == 0 || at_high == 0 || (at_low < 0) == (at_high < 0)) {
    return std::abs(at_low) < std::abs(at_high) ? low : high;
  }
  // asinh keeps the sign and the root, and tames values that grow exponentially.
  const auto tame = [](double y) { return std::asinh(std::clamp(y, -1e300, 1e300)); };
  std::uintmax_t steps = 300;
  const auto [left, right] =
      boost::math::tools::toms748_solve([&](double x) { return tame(f(x)); }, low, high, tame(at_low),
                                        tame(at_high), boost::math::tools::eps_tolerance<double>(48), steps);
  return left + (right - left) / 2;
}

}  // namespace

double find_root(const RealFunction& f, double low, double high) {
  return solve(f, low, high, f(low), f(high));
}

double find_root_above(const RealFunction& f, double low, double step, double limit) {
  double at_low = f(low);
  if (at_low >= 0) return low;
  while (low < limit && step > 0) {
    const double high = std::min(low + step, limit);
    const double at_high = f(high);
    if (at_high >= 0) return solve(f, low, high, at_low, at_high);
    low = high;
    at_low = at_high;
    step *= 4;
  }
  return not_a_number;
}

double find_root_near(const RealFunction& f, double guess) {
  double before = guess;
  double f_before = f(before);
  double at = 0.98 * guess;
  for (int round = 0; round < 12 && at > guess / 8 && at < guess * 8; ++round) {
    const double f_at = f(at);
    const double step = f_at * (at - before) / (f_before - f_at);
    before = at;
    f_before = f_at;
    at += step;
    // The error left is of the order of the last two steps' product.
    if (std::abs(step) < 1e-9 * at) return at;
  }
  return not_a_number;
}

double invert_survival(const RealFunction& survival, double p, double low, double high) {
  auto left = std::bit_cast<std::uint64_t>(std::abs(low));
  auto right = std::bit_cast<std::uint64_t>(high);
  while (left < right) {
    const std::uint64_t middle = left + (right - left) / 2;
    if (survival(std::bit_cast<double>(middle)) <= p) {
      right = middle;
    } else {
      left = middle + 1;
    }
  }
  return std::bit_cast<double>(right);
}

Minimum find_minimum(const RealFunction& f, double low, double high, int bits) {
  // Boost's tolerance has an absolute part, so search a unit interval whatever the scale.
  const auto place = [&](double share) { return low + share * (high - low); };
  std::uintmax_t steps = 200;
  const auto [share, value] =
      boost::math::tools::brent_find_minima([&](double s) { return f(place(s)); }, 0.0, 1.0, bits, steps);
  return {place(share), value};
}

double integrate(const RealFunction& f, double low, double high, double tolerance) {
  // Boost 1.74 compares an unscaled error with a scaled tolerance, so integrate over [-1, 1].
  const double half = (high - low) / 2;
  return half * boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
                    [&](double x) { return f(low + half * (x + 1)); }, -1.0, 1.0, 10, tolerance);
}

double integrate_tail(const RealFunction& f, double low, double high) {
  const auto in_logs = [&](double t) { return std::exp(t) * f(std::exp(t)); };
  const double end = std::log(std::min(high, 1e300));
  double sum = 0;
  for (double t = std::log(low), step = 0.125; t < end && f(std::exp(t)) > 0;
       t += step, step = std::min(2 * step, 4.0)) {
    // A stretch that cannot matter is passed over.
    if (in_logs(t) * std::exp(step) > 1e-9 * sum) sum += integrate(in_logs, t, std::min(t + step, end), 1e-4);
  }
  return sum;
}

}  // namespace cramer
