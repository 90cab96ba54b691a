// The expected values are those of R's glm.
#include "inference/regression/glm.hpp"

#include "support/catch.hpp"

namespace cramer::test {
namespace {

Design line() {
  Design design(6);
  design.add("x", {1, 2, 3, 4, 5, 6});
  return design;
}

const Vector shares{0.05, 0.15, 0.2, 0.45, 0.65, 0.85};

void check_fit(const GlmFit& fit, double intercept, double slope) {
  REQUIRE(fit.converged);
  CHECK_THAT(fit.coefficients[0], WithinRel(intercept, 1e-6));
  CHECK_THAT(fit.coefficients[1], WithinRel(slope, 1e-6));
}

TEST_CASE("Generalised linear models agree with R") {
  const GlmFit logit = fit_glm({line(), shares, Vector(6, 20)}, Family::binomial, {.logit = true});
  check_fit(logit, -3.847840235, 0.906358341);
  CHECK_THAT(logit.parameters(line(), 1)[1].std_error, WithinRel(0.166348980, 1e-6));
  check_fit(fit_glm({line(), shares}, Family::gamma, Link::identity()), -0.0813028625, 0.1285180148);
  check_fit(fit_glm({line(), shares}, Family::normal, Link::log()), -2.625494234, 0.418661452);
  check_fit(fit_glm({line(), shares, {}, Vector{1, 2, 3, 4, 5, 6}}, Family::normal, Link::log()),
            -2.625494234, 0.418661452 - 1);
}

TEST_CASE("A class without claims has no maximum") {
  Design design(4);
  design.add_factor("class", {"a", "b"}, {0, 0, 1, 1});
  CHECK_FALSE(fit_glm({design, Vector{1, 2, 0, 0}}, Family::poisson, Link::log()).converged);
  check_fit(fit_glm({design, Vector{1, 2, 0, 1}}, Family::poisson, Link::log()), std::log(1.5),
            -std::log(3.0));
}

TEST_CASE("The columns that make a design singular are found") {
  Design design = line();
  design.add("free", {0, 1, 0, 0, 5, 2});
  const auto at_fault = [&] { return dependent_columns(normal_equations(design, Vector(6, 1), {}).gram); };
  CHECK(at_fault().empty());
  design.add("x again", {7e6, 6e6, 5e6, 4e6, 3e6, 2e6});
  CHECK(at_fault() == std::vector<std::size_t>{0, 1, 3});
}

}  // namespace
}  // namespace cramer::test
