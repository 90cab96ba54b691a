#include <fmt/format.h>
#include <cmath>

#include "analytic/years/condensed.hpp"
#include "model/severities/mbbefd_law.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

TEST_CASE("A profile of many bands, condensed for the lattice, keeps the layers of its exposure curves") {
  const double c = GENERATE(0.5, 4.0, 7.0);
  const Mbbefd curve = Mbbefd::swiss_re(c);
  std::vector<Part<Severity>> bands;
  const auto size = [](int band) { return 1e4 * std::pow(1.1, band); };
  bands.reserve(100);
  for (int band = 0; band < 100; ++band) bands.push_back({1, curve.severity(size(band))});
  const Severity table = condensed(mixture(bands)).value_or(Severity());
  REQUIRE(table.continuous.size() == 1);
  for (int step = 0; step <= 10; ++step) {
    const double low = 1e3 * std::pow(3, step);
    double exact = 0;
    for (int band = 0; band < 100; ++band)
      exact += size(band) * curve.mean() *
               (curve.exposure_curve(2 * low / size(band)) - curve.exposure_curve(low / size(band))) / 100;
    CHECK_THAT(layer_mean(table, low, 2 * low), WithinRel(exact, 1e-4));
  }
}

TEST_CASE("A long profile passes its checks, and its empty rows are left out") {
  std::string text = "max_loss,premium\n0,0\n";
  for (int risk = 0; risk < 300; ++risk)
    text += fmt::format("{},{}\n", 1e5 * std::pow(1.02, risk), 500 + 10 * risk);
  const Result result = run(R"(study = "exposure"
data = { file = "p.csv", loss_ratio = 0.7, c = 3 }
layer = [{ attachment = 5e5, limit = 5e5 }, { attachment = 1e6, limit = 9e6, reinstatements = 1 }]
simulation.paths = 1e5)",
                            {}, {{"p.csv", text}});
  CHECK(rows(result, "checks").size() > 20);
  CHECK(result.failed_checks() == 0);
  CHECK_THAT(notes(result), ContainsSubstring("Left out: 1 row"));
}

}  // namespace
}  // namespace cramer::test
