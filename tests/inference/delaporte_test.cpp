// The expected values come from the law's definition: a Poisson count plus a negative binomial one.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "inference/counts/delaporte_likelihood.hpp"
#include "support/catch.hpp"

namespace cramer::test {
namespace {

struct Delaporte {
  double background;
  double shape;
  double scale;

  [[nodiscard]] std::vector<double> convolved(std::size_t size) const {
    std::vector<double> poisson{std::exp(-background)};
    std::vector<double> mixed{std::pow(1 + scale, -shape)};
    for (std::size_t i = 1; i < size; ++i) {
      const auto n = static_cast<double>(i);
      poisson.push_back(poisson.back() * background / n);
      mixed.push_back(mixed.back() * (shape + n - 1) / n * scale / (1 + scale));
    }
    std::vector<double> chances(size);
    for (std::size_t n = 0; n < size; ++n) {
      for (std::size_t k = 0; k <= n; ++k) chances[n] += poisson[k] * mixed[n - k];
    }
    return chances;
  }
  [[nodiscard]] double height(const CountTable& table) const {
    return std::transform_reduce(table.begin(), table.end(), convolved(table.size()).begin(), 0.0,
                                 std::plus(),
                                 [](double policies, double chance) { return policies * std::log(chance); });
  }
};

Delaporte parameters_of(const Frequency& law) {
  const auto& mixed = std::get<MixedPoisson>(law);
  return {mixed.background, std::get<Gamma>(mixed.mixing).shape, std::get<Gamma>(mixed.mixing).scale};
}

constexpr std::array delaporte_truths{Delaporte{0.07, 0.28, 0.27}, Delaporte{0.02, 1, 0.1},
                                      Delaporte{3, 0.5, 2}, Delaporte{20, 2, 4}, Delaporte{0.5, 0.02, 3}};

TEST_CASE("Exact slopes lead to the Delaporte law that a table follows exactly") {
  for (const Delaporte& truth : delaporte_truths) {
    CAPTURE(truth.background);
    CountTable table = truth.convolved(250);
    for (double& policies : table) policies *= 1e5;
    const double mixed = truth.shape * truth.scale;
    const DelaporteLikelihood likelihood(table, truth.background + mixed);
    const Point top = likelihood.quick_climb({std::log(mixed * truth.scale) - 0.1, -0.3}).value_or(Point());
    REQUIRE(!top.empty());
    const Delaporte found = parameters_of(likelihood.law(top));
    CHECK_THAT(found.background, WithinRel(truth.background, 1e-6));
    CHECK_THAT(found.shape, WithinRel(truth.shape, 1e-6));
    CHECK_THAT(found.scale, WithinRel(truth.scale, 1e-6));
  }
}

TEST_CASE("No law on a grid is likelier than the Delaporte fit to a ragged table") {
  for (const Delaporte& truth : delaporte_truths) {
    for (const double policies : {300.0, 2e3, 3e4}) {
      CAPTURE(truth.background, policies);
      CountTable table = truth.convolved(90);
      for (double& cell : table) cell = std::round(cell * policies);
      while (table.back() == 0) table.pop_back();
      const CountFit fit = fit_delaporte(table);
      const TableMoments moments(table);
      const double excess = moments.variance * (1 - 1 / moments.policies) - moments.mean;
      REQUIRE(fit.law.has_value() == (excess > 0));
      if (!fit.law) continue;
      double best = -infinity;
      for (int share = 1; share <= 40; ++share) {
        const double mixed = moments.mean * share / 40;
        for (int spread = -10; spread <= 10; ++spread) {
          const double scale = excess * std::exp(0.03 * spread) / mixed;
          best = std::max(best,
                          Delaporte{std::max(moments.mean - mixed, 0.0), mixed / scale, scale}.height(table));
        }
      }
      CHECK(parameters_of(*fit.law).height(table) >= best - 1e-7);
    }
  }
}

}  // namespace
}  // namespace cramer::test
