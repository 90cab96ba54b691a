#include "analytic/ruin/numeric_ruin.hpp"

#include <random>

#include "analytic/ruin/exponential_ruin.hpp"
#include "analytic/ruin/lundberg.hpp"
#include "analytic/ruin/translated_gamma.hpp"
#include "numerics/special_functions.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {

TEST_CASE("The lattice and the contour integral agree within the stated error") {
  std::mt19937_64 random(3);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<double>()(random));
  };
  for (int i = 0; i < 120; ++i) {
    const double mean = between(0.01, 1e5);
    const double intensity = between(0.1, 100);
    const double premium = i % 10 == 0 ? 0 : intensity * mean * between(0.5, 2.5);
    const RuinCell cell{{infinity, premium},
                        i % 7 == 0 ? 0 : mean * between(0.05, 120),
                        i % 6 == 1 ? infinity : between(0.01, 300) / intensity};
    const ClaimProcess process = poisson_process(intensity, make_severity(Exponential{mean}));
    const double exact = exponential_ruin(process, cell).value;
    const Numeric lattice = lattice_ruin(process, cell);
    INFO("case " << i << ", exact " << exact);
    CHECK_THAT(lattice.value, WithinAbs(exact, lattice.error + 1e-10 * exact));
    CHECK(lattice.error < 1e-3 * exact);
  }
}

TEST_CASE("Constant claims have the waiting time of the M/D/1 queue") {
  // Erlang's formula: 1 - ψ(u) = (1 - ρ) Σ (ρ (k - u))^k exp(ρ (u - k))/k! over k <= u.
  const double u = GENERATE(0.5, 1.0, 3.3, 6.0);
  double sum = 0;
  for (int k = 0; k <= u; ++k)
    sum += std::pow(0.8 * (k - u), k) * std::exp(0.8 * (u - k)) / std::tgamma(k + 1);
  const ClaimProcess process = poisson_process(0.8, constant_severity(1));
  for (const double horizon : {infinity, 1500.0}) {
    const Numeric ruin = lattice_ruin(process, {{infinity, 1}, u, horizon});
    CHECK_THAT(ruin.value, WithinAbs(1 - 0.2 * sum, ruin.error + 1e-11));
    CHECK(ruin.error < 1e-4);
  }
}

TEST_CASE("A negative premium leaves the tail of the total claims") {
  double expected = 0;
  for (int n = 1; n < 200; ++n)
    expected += std::exp(n * std::log(20) - 20 - log_gamma(n + 1)) * gamma_upper(2 * n, 90 - 0.5 * 20);
  const Numeric ruin =
      lattice_ruin(poisson_process(1, make_severity(Gamma{2, 1})), {{infinity, -0.5}, 90, 20});
  CHECK_THAT(ruin.value, WithinAbs(expected, ruin.error));
  CHECK(ruin.error < 1e-4 * expected);
}

TEST_CASE("A lattice beyond the budget gives no number") {
  const Numeric ruin =
      lattice_ruin(poisson_process(1e6, make_severity(Gamma{2, 1})), {{infinity, 2.001e6}, 5000, 50});
  CHECK(std::isnan(ruin.value));
  CHECK(ruin.why_missing == WhyMissing::too_slow);
}

TEST_CASE("The translated gamma process is the limit of small gamma claims") {
  const ClaimProcess process = poisson_process(1e4, make_severity(Gamma{1e-4, 1}));
  for (const double horizon : {3.0, infinity}) {
    const RuinCell cell{{infinity, 1.3}, 4, horizon};
    CHECK_THAT(TranslatedGamma(process, cell.cover).ruin_probability(4, horizon),
               WithinRel(lattice_ruin(process, cell).value, 3e-4));
  }
}

TEST_CASE("Adjustment coefficients solve their equations") {
  // Gamma(2, 1/2) claims: (1 - r/2)^-2 = 1 + cr is a quadratic. Erlang waits: (1 - r)(1 + cr/2)² = 1 is
  // another.
  const LundbergTheory poisson(poisson_process(1, make_severity(Gamma{2, 0.5})), {infinity, 1.2});
  CHECK_THAT(poisson.adjustment_coefficient(),
             WithinRel((3.8 - std::sqrt(3.8 * 3.8 - 4 * 1.2 * 0.8)) / 2.4, 1e-12));
  const ClaimProcess erlang = make_claim_process(
      {{{"a", Renewal{make_severity(Gamma{2, 0.5})}, make_severity(Exponential{1})}}, {}, {}});
  CHECK_THAT(LundbergTheory(erlang, {infinity, 1.2}).adjustment_coefficient(),
             WithinRel((-0.84 + std::sqrt(0.84 * 0.84 + 4 * 0.36 * 0.2)) / 0.72, 1e-11));
}

}  // namespace cramer::test
