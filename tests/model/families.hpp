#pragma once

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/inverse_gamma.hpp>
#include <boost/math/distributions/inverse_gaussian.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <functional>
#include <string>
#include <vector>

namespace cramer::test {

/// A severity as a user writes it, with its survival function from Boost or from the textbook formula.
struct KnownFamily {
  std::string keys;
  std::function<double(double)> survival;
};

template <class Law>
auto upper_tail(Law law) {
  return [law](double x) { return x <= support(law).first ? 1 : cdf(complement(law, x)); };
}

inline std::vector<KnownFamily> known_families() {
  namespace math = boost::math;
  return {
      {R"(family = "exponential", rate = 0.25)", [](double x) { return std::exp(-x / 4); }},
      {R"(family = "gamma", shape = 3, rate = 2)", upper_tail(math::gamma_distribution<>(3, 0.5))},
      {R"(family = "gamma", shape = 0.05, scale = 1e6)", upper_tail(math::gamma_distribution<>(0.05, 1e6))},
      {R"(family = "gamma", shape = 500, scale = 1)", upper_tail(math::gamma_distribution<>(500, 1))},
      {R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)", upper_tail(math::lognormal(-1.62, 1.8))},
      {R"(family = "lognormal", mean = 2, cv = 1)",
       upper_tail(math::lognormal(std::log(2) / 2, std::sqrt(std::log(2))))},
      {R"(family = "weibull", shape = 0.5, scale = 0.5)", upper_tail(math::weibull(0.5, 0.5))},
      {R"(family = "weibull", shape = 7, scale = 100)", upper_tail(math::weibull(7, 100))},
      {R"(family = "lomax", shape = 0.9, scale = 3)", [](double x) { return std::pow(1 + x / 3, -0.9); }},
      {R"(family = "pareto1", shape = 2.5, minimum = 100)", upper_tail(math::pareto(100, 2.5))},
      {R"(family = "gpd", shape = 0.2, scale = 2, location = 1)",
       [](double x) { return std::pow(1 + std::max(x - 1, 0.0) / 10, -5); }},
      {R"(family = "gpd", shape = 0, scale = 2)", [](double x) { return std::exp(-x / 2); }},
      {R"(family = "gpd", shape = -0.125, scale = 1)",
       [](double x) { return std::pow(std::max(1 - x / 8, 0.0), 8); }},
      {R"(family = "burr", shape1 = 2, shape2 = 1.7, scale = 5)",
       [](double x) { return std::pow(1 + std::pow(x / 5, 1.7), -2); }},
      {R"(family = "burr", shape1 = 1, shape2 = 0.8, scale = 1)",
       [](double x) { return 1 / (1 + std::pow(x, 0.8)); }},
      {R"(family = "loglogistic", shape = 2.5, scale = 4)",
       [](double x) { return 1 / (1 + std::pow(x / 4, 2.5)); }},
      {R"(family = "inverse_gamma", shape = 3.5, scale = 10)", upper_tail(math::inverse_gamma(3.5, 10))},
      {R"(family = "inverse_weibull", shape = 2.4, scale = 3)",
       [](double x) { return -std::expm1(-std::pow(3 / x, 2.4)); }},
      {R"(family = "inverse_gaussian", mean = 5, shape = 30)", upper_tail(math::inverse_gaussian(5, 30))},
      // Fisher's F with 6 and 5 degrees of freedom is 5/6 of the odds of a beta variable with the shapes 3
      // and 2.5.
      {R"(family = "transformed_beta", shape1 = 2.5, shape2 = 1.5, shape3 = 3, scale = 5)",
       [](double x) { return upper_tail(math::fisher_f(6, 5))(std::pow(x / 5, 1.5) * 5 / 6); }},
      {R"(family = "loggamma", shapelog = 4, ratelog = 3.6)",
       [](double x) { return x <= 1 ? 1 : upper_tail(math::gamma_distribution<>(4, 1 / 3.6))(std::log(x)); }},
      {R"(family = "beta", shape1 = 0.7, shape2 = 9, maximum = 50)",
       [](double x) { return upper_tail(math::beta_distribution<>(0.7, 9))(std::min(x / 50, 1.0)); }},
      {R"(family = "piecewise_pareto", thresholds = [1, 5, 20], shapes = [1, 2, 3.5])",
       [](double x) { return std::min({1.0, 1 / x, 5 / (x * x), std::pow(20 / x, 3.5) / 80}); }},
      {R"(family = "mbbefd", b = 0.3, g = 20, unlimited = true)",
       [](double x) { return 0.7 / (19 * std::pow(0.3, 1 - x) - 5); }},
      {R"(family = "mixture", weights = [0.999, 0.001], components = [{ family = "exponential", mean = 1 }, { family = "pareto1", shape = 4, minimum = 50 }])",
       [](double x) { return 0.999 * std::exp(-x) + 0.001 * std::min(1.0, std::pow(50 / x, 4)); }},
  };
}

}  // namespace cramer::test
