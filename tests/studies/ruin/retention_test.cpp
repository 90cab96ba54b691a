#include "analytic/ruin/optimal_retention.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

RowView optimum(const Result& result, const char* criterion) {
  return row(result, "optimum", {{"criterion", criterion}});
}

}  // namespace

TEST_CASE("The optimal retentions of Centeno 1997") {
  const auto [name, ruin, gerber, lundberg] = GENERATE(
      table<std::string, double, double, double>({{"retention_exponential", 0.8300, 1.077595, 1.485752},
                                                  {"retention_lomax", 0.8515, 1.025722, 2.325105}}));
  const Result result = run_example(name, {"simulation.relative_error=0.01"});
  CHECK_THAT(optimum(result, "lundberg")["retention"], WithinAbs(lundberg, 1e-6));
  CHECK_THAT(optimum(result, "gerber")["retention"], WithinAbs(gerber, 1e-6));
  CHECK_THAT(optimum(result, "ruin")["retention"], WithinAbs(ruin, 0.002));
  CHECK(optimum(result, "ruin")["efficiency"] == 1);
  if (name == "retention_exponential") {  // the paper's 49% and 85%
    CHECK_THAT(optimum(result, "lundberg")["efficiency"], WithinAbs(0.49, 0.01));
    CHECK_THAT(optimum(result, "gerber")["efficiency"], WithinAbs(0.85, 0.01));
  }
  for (const RowView& point : rows(result, "curve")) {
    CHECK(point["ruin"] >= optimum(result, "ruin")["numeric"] * (1 - 1e-5));
    // Uncapped Lomax claims have no bound.
    const bool bounded = name == "retention_exponential" || std::isfinite(point["retention"]);
    for (const auto& [criterion, bound] :
         {std::pair("gerber", "gerber_bound"), std::pair("lundberg", "lundberg_bound")})
      CHECK((bounded ? point[bound] >= optimum(result, criterion)[bound] : std::isnan(point[bound])));
  }
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Table 1 of Centeno 1997 with the case of ceding everything") {
  const auto [ratio, retention] = GENERATE(table<double, double>({{0.1, 1.485752},
                                                                  {0.13, 1.357463},
                                                                  {0.15, 1.077595},
                                                                  {0.17, 0.779096},
                                                                  {0.19, 0.411996},
                                                                  {0.2, 0},
                                                                  {0.3, 0}}));
  const ClaimProcess process = poisson_process(1, make_severity(Exponential{1}));
  CHECK_THAT(best_retention_for_bound({process, 1.2, 0.4}, 100 * ratio, 100), WithinAbs(retention, 1e-6));
}

TEST_CASE("The retention study at its extremes") {
  const auto study = [](std::vector<std::string> overrides) {
    overrides.insert(overrides.end(), {"simulation.relative_error=0.02", "ruin.initial_surplus=5"});
    return run_example("retention_exponential", overrides);
  };
  const Result safe = study({"ruin.horizon=20"});
  CHECK(optimum(safe, "gerber")["retention"] == 0);
  CHECK(optimum(safe, "ruin")["retention"] == 0);
  CHECK(optimum(safe, "ruin")["numeric"] == 0);
  CHECK(optimum(safe, "lundberg")["efficiency"] == 0);

  const Result cheap = study({"reinsurance.loading=0.1", "ruin.horizon=inf"});
  for (const RowView& choice : rows(cheap, "optimum")) CHECK(choice["retention"] == 0);

  const Result hopeless = study({"premium.loading=-0.1", "ruin.horizon=inf"});
  for (const RowView& choice : rows(hopeless, "optimum")) CHECK(std::isnan(choice["retention"]));

  // Exponential waits take the general search, and must find the Poisson answer.
  const Result renewal =
      study({R"(line.frequency={ family = "renewal", wait = { family = "exponential", mean = 1 } })"});
  CHECK_THAT(optimum(renewal, "lundberg")["retention"], WithinAbs(1.485752, 1e-5));
  CHECK(std::isnan(optimum(renewal, "gerber")["retention"]));
  CHECK(optimum(renewal, "ruin")["estimate"] > 0);
}

TEST_CASE("A method that needs capped claims never ends at no reinsurance") {
  const Result result =
      run_example("retention_lomax", {"line.severity.shape=3", "ruin.initial_surplus=0", "ruin.horizon=inf",
                                      R"(simulation.method="tilted")", "simulation.paths=2000"});
  CHECK(std::isfinite(optimum(result, "ruin")["retention"]));
}

}  // namespace cramer::test
