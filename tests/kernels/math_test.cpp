#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/expm1.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <functional>
#include <random>

#include "kernels/sampling/draws.hpp"
#include "support/catch.hpp"

// The references are in long double, with 11 bits to spare. docs/methods.md states these bounds.
namespace cramer::kernels {
namespace {

using Wide = long double;

/// The largest relative error, in units of 2^-52, at arguments made from uniforms.
double worst_error(Function function, const std::function<double(double)>& argument,
                   const std::function<Wide(Wide)>& exact) {
  std::mt19937_64 random(7);
  std::vector<double> arguments(40'003);
  for (double& x : arguments) x = argument(std::uniform_real_distribution<double>(1e-12, 1)(random));
  std::vector<Wide> expected(arguments.size());
  std::ranges::transform(arguments, expected.begin(), exact);
  double worst = 0;
  for (const Simd& simd : runnable_simd()) {
    std::vector<double> values = arguments;
    apply(simd, function, values);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto error = static_cast<double>(std::abs(values[i] / expected[i] - 1)) * 0x1p52;
      if (!(error <= worst)) worst = std::isnan(error) ? 1e300 : error;
    }
  }
  return worst;
}

}  // namespace

TEST_CASE("The vector logarithm is within 3 units of rounding") {
  const auto near_one = [](Wide x) { return boost::math::log1p(x - 1); };
  CHECK(worst_error(Function::log, [](double u) { return 0.25 + 3 * u; }, near_one) < 3);
  CHECK(worst_error(Function::log, [](double u) { return 1 + std::exp2(-50 * u); }, near_one) < 3);
  CHECK(worst_error(
            Function::log, [](double u) { return std::exp2(2040 * (u - 0.5)); },
            [](Wide x) { return std::log(x); }) < 3);
}

TEST_CASE("The vector exponentials are within 1 and 3 units of rounding") {
  const auto less_one = [](Wide x) { return boost::math::expm1(x); };
  CHECK(worst_error(
            Function::exp, [](double u) { return 1417 * u - 708; }, [](Wide x) { return std::exp(x); }) < 1);
  CHECK(worst_error(
            Function::exp, [](double u) { return 4 * u - 2; }, [&](Wide x) { return 1 + less_one(x); }) < 1);
  CHECK(worst_error(Function::expm1, [](double u) { return 8 * u - 4; }, less_one) < 3);
  CHECK(worst_error(Function::expm1, [](double u) { return std::exp2(9 - 300 * u); }, less_one) < 3);
}

TEST_CASE("The vector normal quantile is within 5 units of rounding") {
  const auto exact = [](Wide p) { return -std::sqrt(2.0L) * boost::math::erfc_inv(2 * p); };
  CHECK(worst_error(Function::normal_quantile, [](double u) { return u; }, exact) < 5);
  CHECK(worst_error(Function::normal_quantile, [](double u) { return std::exp2(-1 - 64 * u); }, exact) < 5);
  CHECK(
      worst_error(Function::normal_quantile, [](double u) { return 1 - std::exp2(-1 - 50 * u); }, exact) < 5);
}

}  // namespace cramer::kernels
