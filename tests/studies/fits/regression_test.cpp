// What every regression model owes its covariates: no figure may depend on their origin or unit.
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

struct Unit {
  double origin;
  double scale;
};

const std::vector<Unit> other_units{{1e6, 1}, {0, 1e-5}, {-3e7, 250}, {2, -4}};

/// Risks whose covariate differs far more between them than within, as a town's density does.
Files town_panel(Unit unit, double between) {
  std::mt19937_64 random(5);
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11), -53) - 0.5; };
  std::string text = "risk,period,value,weight,x\n";
  for (int risk = 0; risk < 8; ++risk) {
    const double level = between * uniform();
    for (int period = 1; period <= 7; ++period) {
      const double x = risk * risk + std::round(8 * uniform()) / 4;
      text += fmt::format("{},{},{},{},{}\n", risk, period, 0.4 + level + 0.004 * x + 0.1 * uniform(),
                          200 + 50 * risk, unit.origin + unit.scale * x);
    }
  }
  return {{"p.csv", text}};
}

constexpr const char* credibility = R"(study = "credibility"
data = { file = "p.csv", covariates = "x" }
simulation.paths = 2)";

void check_same(const std::vector<RowView>& expected, const std::vector<RowView>& found, const Keys& columns,
                double tolerance) {
  REQUIRE(!expected.empty());
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const std::string_view column : columns) {
      REQUIRE(std::isfinite(expected[i][column]));
      CHECK_THAT(found[i][column], WithinRel(expected[i][column], tolerance));
    }
  }
}

TEST_CASE("Credibility premiums do not depend on a covariate's origin or unit") {
  const std::string model = GENERATE("hachemeister", "barycentric", "hierarchical_normal",
                                     "hierarchical_poisson", "hierarchical_binomial", "hierarchical_gamma");
  const double between = GENERATE(0.0, 0.3);
  const auto premiums = [&](Unit unit) {
    return rows(run(credibility, {fmt::format("credibility.models='{}'", model)}, town_panel(unit, between)),
                "estimates", {{"quantity", "premium"}});
  };
  const std::vector<RowView> expected = premiums({0, 1});
  CAPTURE(model, between);
  for (const RowView& premium : expected) {
    CHECK_THAT(premium["estimate"], WithinAbs(0.5, 0.3));
    CHECK(premium["std_error"] > 1e-3);
  }
  for (const Unit unit : other_units) check_same(expected, premiums(unit), {"estimate", "std_error"}, 1e-4);
}

TEST_CASE("With no variance between risks the barycentric model is one pooled regression") {
  // Every risk has the plane 100 + 2 period + 3 x. The residuals are orthogonal to period and x, and so to
  // that plane.
  const std::array<double, 5> residuals{1, -4, 6, -4, 1};
  const std::array<double, 5> wiggles{2, -1, -2, -1, 2};
  std::string text = "risk,period,value,x\n";
  for (const int level : {10, 500, 40}) {
    for (std::size_t t = 0; t < 5; ++t) {
      const double x = level + wiggles.at(t);
      text += fmt::format("{},{},{},{}\n", level, t + 1,
                          100 + 2 * static_cast<double>(t + 1) + 3 * x + residuals.at(t), x);
    }
  }
  const Result result = run(credibility, {"credibility.models='barycentric'"}, {{"p.csv", text}});
  for (const double level : {10, 500, 40}) {
    const RowView premium =
        row(result, "estimates", {{"quantity", "premium"}, {"risk", fmt::format("{}", level)}});
    CHECK_THAT(premium["estimate"], WithinRel(112 + 3 * (level + 2), 1e-9));
    // Least squares: s² (1/n + (t - mean)²/Stt + (x - mean)²/Sxx), with s² = 3 × 70/12.
    const double centre = 550 / 3.0;
    const double spread = 5 * (square(10 - centre) + square(500 - centre) + square(40 - centre)) + 3 * 14;
    CHECK_THAT(
        premium["std_error"],
        WithinRel(std::sqrt(17.5 * (1 / 15.0 + 9 / 30.0 + square(level + 2 - centre) / spread)), 1e-6));
  }
}

TEST_CASE("The rating of a bonus-malus system does not depend on a covariate's origin or unit") {
  const auto rated = [](Unit unit) {
    std::mt19937_64 random(2);
    std::string policies = "policy,claims,x\n";
    std::string costs = "policy,cost\n";
    for (int policy = 0; policy < 300; ++policy) {
      const auto x = static_cast<double>(random() % 9);
      const std::uint64_t claims = random() % (2 + static_cast<std::uint64_t>(x / 2));
      policies += fmt::format("{},{},{}\n", policy, claims, unit.origin + unit.scale * x);
      for (std::uint64_t k = 0; k < claims; ++k)
        costs += fmt::format("{},{}\n", policy, 100 + 20 * x + static_cast<double>(random() % 900));
    }
    return run(R"(study = "bonus_malus"
data = { file = "p.csv", covariates = "x" }
bonus_malus.costs.file = "c.csv"
simulation.paths = 20)",
               {}, {{"p.csv", policies}, {"c.csv", costs}});
  };
  const Result expected = rated({0, 1});
  for (const Unit unit : other_units) {
    const Result found = rated(unit);
    check_same(rows(expected, "policies"), rows(found, "policies"), {"premium", "lognormal_cost"}, 1e-6);
    for (const char* model : {"poisson_rating", "gamma_rating", "lognormal_rating"}) {
      const Row slope{{"model", model}, {"quantity", "x"}};
      CHECK_THAT(row(found, "estimates", slope)["estimate"] * unit.scale,
                 WithinRel(row(expected, "estimates", slope)["estimate"], 1e-6));
      CHECK_THAT(row(found, "estimates", slope)["std_error"] * std::abs(unit.scale),
                 WithinRel(row(expected, "estimates", slope)["std_error"], 1e-6));
    }
  }
}

TEST_CASE("A graduation does not depend on the centre or the scale of age") {
  const Result expected = run_example("widows", {"simulation.paths=2", "graduation.degree=2"});
  for (const char* change :
       {"graduation.center=0", "graduation.center=-300", "graduation.scale=1e-4", "graduation.scale=1e4"}) {
    const Result found = run_example("widows", {"simulation.paths=2", "graduation.degree=2", change});
    for (const char* table : {"diagnostics", "dual_diagnostics"})
      check_same(rows(expected, table), rows(found, table), {"force", "force_std_error"}, 1e-6);
  }
}

}  // namespace
}  // namespace cramer::test
