#include "kernels/math/geometric.hpp"

#include <cmath>

#include "support/catch.hpp"

namespace cramer::test {
namespace {

TEST_CASE("Geometric sequences add up as their closed forms do, with the same bits on every fused target") {
  constexpr std::size_t count = 1000;
  std::vector<kernels::GeometricSequence> sequences;
  // Seven of them, so the last group is short. Each lives until it has fallen by exp(-40).
  for (const double decay : {0.0, 1e-3, 2.0, 0.01, 0.5, 0.1, 30.0}) {
    const auto angle = static_cast<double>(sequences.size());
    sequences.push_back({std::polar(1.0, 1 + angle), std::polar(std::exp(-decay), angle / 2),
                         static_cast<std::size_t>(std::min(40 / decay + 1, 1e9))});
  }
  const kernels::GeometricSums sums =
      kernels::sum_geometric(kernels::runnable_simd().front(), sequences, count);
  REQUIRE(sums.values.size() == count);
  for (std::size_t i = 0; i < count; ++i) {
    double value = 0;
    double size = 0;
    for (const auto& [first, ratio, life] : sequences) {
      const std::complex<double> term = first * std::pow(ratio, static_cast<double>(i));
      value += term.real();
      size += std::abs(term);
    }
    CHECK_THAT(sums.values[i], WithinAbs(value, 1e-12));
    CHECK(sums.sizes[i] >= size - 1e-12);
  }
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    if (simd.fused) CHECK(kernels::sum_geometric(simd, sequences, count).values == sums.values);
  }
}

}  // namespace
}  // namespace cramer::test
