#include "kernels/sampling/counts.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>

#include "support/catch.hpp"

namespace cramer::test {
namespace {

constexpr std::size_t paths = 1'000'003;

/// Holds the share of counts up to each of some points, from far left to far right, to five standard errors.
template <class Law>
void check_law(const std::vector<double>& counts, const Law& law, double greatest) {
  for (const double z : {-3.5, -2.0, -1.0, -0.3, 0.0, 0.6, 1.5, 2.5, 4.0}) {
    const double k = std::clamp(std::floor(mean(law) + z * standard_deviation(law)), 0.0, greatest);
    const double p = cdf(law, k);
    const auto found = static_cast<double>(
        std::count_if(counts.begin(), counts.end(), [&](double count) { return count <= k; }));
    CAPTURE(k);
    CHECK(std::abs(found - paths * p) <= 5 * std::sqrt(paths * p * (1 - p)) + 1);
  }
}

/// A path's count depends neither on its neighbours nor on the target.
template <class Draw>
void check_own_streams(const std::vector<double>& inputs, Draw draw) {
  const kernels::Simd& best = kernels::runnable_simd().front();
  std::vector<double> together = inputs;
  draw(best, {kernels::StreamKey(3), 10, inputs.size()}, together);
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    for (std::size_t i = 0; simd.fused == best.fused && i < inputs.size(); ++i) {
      std::vector<double> alone{inputs[i]};
      draw(simd, {kernels::StreamKey(3), 10 + i, 1}, alone);
      CHECK(alone.front() == together[i]);
    }
  }
}

}  // namespace

TEST_CASE("Poisson counts follow their law at any mean") {
  const double mean = GENERATE(1e-4, 0.7, 9.99, 10.0, 47.3, 5e4, 1e8);
  CAPTURE(mean);
  std::vector<double> counts(paths, mean);
  kernels::draw_poisson(kernels::runnable_simd().front(), {kernels::StreamKey(1), 0, paths}, counts);
  check_law(counts, boost::math::poisson(mean), 1e300);
}

TEST_CASE("Thinned counts are binomial") {
  const auto [trials, keep] = GENERATE(std::pair(1.0, 0.3), std::pair(7.0, 0.5), std::pair(40.0, 0.97),
                                       std::pair(5e4, 1e-4), std::pair(1e8, 1e-12), std::pair(1500.0, 0.4));
  CAPTURE(trials, keep);
  std::vector<double> counts(paths, trials);
  kernels::thin_counts(kernels::runnable_simd().front(), {kernels::StreamKey(2), 0, paths}, keep, counts);
  check_law(counts, boost::math::binomial(trials, keep), trials);
}

TEST_CASE("Each path draws its count from its own stream") {
  std::vector<double> inputs;
  for (int i = 0; i < 70; ++i) inputs.push_back(std::floor(std::pow(1.13, (37 * i) % 70)) - 1);
  check_own_streams(inputs, [](const kernels::Simd& simd, kernels::PathRange range,
                               std::span<double> values) { kernels::draw_poisson(simd, range, values); });
  check_own_streams(inputs, [](const kernels::Simd& simd, kernels::PathRange range,
                               std::span<double> values) { kernels::thin_counts(simd, range, 0.3, values); });
}

}  // namespace cramer::test
