#include <boost/math/distributions/inverse_gaussian.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>

#include "model/families.hpp"
#include "model/severities/atoms.hpp"
#include "model/severities/capped_mgf.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

/// Boost's quadrature of weight(x) P(X > x) over [0, cap], split at the kinks of the known families.
double integral(const KnownFamily& family, const std::function<double(double)>& weight, double cap) {
  static boost::math::quadrature::tanh_sinh<double> rule;
  double sum = 0;
  double low = 0;
  for (const double kink : {1.0, 5.0, 8.0, 20.0, 50.0, 100.0, 400.0, 1e4, 1e6, infinity}) {
    const double high = std::min(kink, cap);
    if (high > low)
      sum += (high - low) * rule.integrate(
                                [&](double s) {
                                  return weight(low + s * (high - low)) *
                                         family.survival(low + s * (high - low));
                                },
                                0.0, 1.0, 1e-13);
    low = high;
  }
  return sum;
}

}  // namespace

TEST_CASE("Limited moments and capped generating functions agree with quadrature") {
  const KnownFamily family = GENERATE(from_range(known_families()));
  const Severity claim = severity_from(family.keys);
  for (const double p : {0.7, 0.05, 1e-4}) {
    INFO(family.keys << " at " << p);
    const double cap = upper_quantile(claim, p);
    CHECK_THAT(survival(claim, cap), WithinRel(family.survival(cap), 1e-12));
    CHECK_THAT(limited_mean(claim, cap), WithinRel(integral(family, [](double) { return 1; }, cap), 1e-9));
    CHECK_THAT(limited_moment(claim, 3, cap),
               WithinRel(integral(family, [](double x) { return 3 * x * x; }, cap), 1e-9));
    for (const double r : {-5 / cap, 1e-6 / cap, 20 / cap}) {
      const Mgf mgf = CappedMgf(claim, cap)(r);
      CHECK_THAT(mgf.excess,
                 WithinRel(r * integral(family, [r](double x) { return std::exp(r * x); }, cap), 1e-9));
      CHECK_THAT(
          mgf.slope,
          WithinRel(integral(family, [r](double x) { return (1 + r * x) * std::exp(r * x); }, cap), 1e-8));
    }
  }
}

TEST_CASE("Full moments are the limits of limited ones") {
  const KnownFamily family = GENERATE(from_range(known_families()));
  const Severity claim = severity_from(family.keys);
  INFO(family.keys);
  for (const int order : {1, 2, 3}) {
    const double moment = limited_moment(claim, order, infinity);
    if (order >= extent(claim).moment_limit) {
      CHECK(moment == infinity);
    } else {
      CHECK_THAT(moment, WithinRel(limited_moment(claim, order, upper_quantile(claim, 1e-120)), 1e-9));
    }
  }
}

TEST_CASE("Limited means at shape 1 are logarithms") {
  CHECK_THAT(limited_mean(make_severity(lomax(1, 100)), 100), WithinRel(100 * std::log(2), 1e-12));
  CHECK_THAT(limited_mean(make_severity(pareto1(1, 100)), 200), WithinRel(100 + 100 * std::log(2), 1e-12));
  CHECK_THAT(limited_mean(make_severity(lomax(1 + 1e-12, 100)), 100), WithinRel(100 * std::log(2), 1e-11));
  CHECK(mean(make_severity(lomax(1, 100))) == infinity);
}

TEST_CASE("Observed losses have their plain averages") {
  const Severity claim = empirical_severity({4, 1, 10, 1});
  CHECK(survival(claim, 1) == 0.5);
  CHECK(probability(claim, 1) == 0.5);
  CHECK(mean(claim) == 4);
  CHECK(layer_mean(claim, 2, 5) == 1.25);
  CHECK(limited_moment(claim, 2, 5) == 43.0 / 4);
  CHECK_THAT(CappedMgf(claim, 5)(0.5).excess,
             WithinRel((2 * std::exp(0.5) + std::exp(2) + std::exp(2.5)) / 4 - 1, 1e-14));
}

TEST_CASE("Only light or capped claims have a generating function") {
  CHECK(CappedMgf(make_severity(Lognormal{0, 1}), infinity).reach() == 0);
  CHECK(CappedMgf(make_severity(Weibull{0.9, 1}), infinity).reach() == 0);
  CHECK_THAT(CappedMgf(make_severity(Gamma{2, 0.5}), infinity)(1).excess, WithinRel(3.0, 1e-14));
  CHECK_THAT(CappedMgf(make_severity(Gpd{0, 2}), infinity)(0.25).excess, WithinRel(1.0, 1e-11));
}

TEST_CASE("The inverse Gaussian law agrees with Boost") {
  const boost::math::inverse_gaussian reference(2, 2 / 0.7);
  const InverseGaussian law{2, 0.7};
  for (const double x : {0.2, 2.0, 9.0})
    CHECK_THAT(survival_of(law, x), WithinRel(cdf(complement(reference, x)), 1e-12));
  CHECK_THAT(moment_of(law, 2), WithinRel(4 + variance(reference), 1e-14));
  CHECK_THAT(limited_mean(make_severity(law), 3), WithinRel(limited_moment(make_severity(law), 1, 3), 1e-11));
}

TEST_CASE("Values of both signs and of any size are sorted") {
  std::vector<double> values{0.0, -0.0, 1e308, -1e308};
  for (int i = 0; i < 5000; ++i) values.push_back(std::sinh(50 * std::sin(i)));
  std::vector<double> expected = values;
  std::ranges::sort(expected);
  sort_values(values);
  CHECK(values == expected);
}

}  // namespace cramer::test
