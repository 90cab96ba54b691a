#include <fmt/format.h>

#include "studies/ruin_cases.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

std::string scenario_of(const RuinCase& c) {
  return one_line(c.severity,
                  fmt::format("premium.rate = {}\nreinsurance = {{ retention = {}, rate = 0 }}\nruin = {{ "
                              "initial_surplus = {}, horizon = {} }}",
                              c.premium, c.retention, c.initial_surplus, c.horizon),
                  c.frequency);
}

}  // namespace

TEST_CASE("Every reference case reaches 1 percent and matches") {
  const RuinCase c = GENERATE(from_range(ruin_cases));
  INFO(c.name);
  const Result result = run(scenario_of(c), {"simulation.paths=1e7", "simulation.relative_error=0.01"});
  const RowView cell = row(result, "ruin");
  CHECK(cell["std_error"] <= 0.01 * cell["estimate"]);
  CHECK(cell["target_met"] == 1);
  CHECK(cell.distance(c.probability, c.accuracy * c.probability) < 4);
  CHECK(result.failed_checks() == 0);

  CHECK_THAT(cell["numeric"], WithinAbs(c.probability, cell["numeric_error"] + c.accuracy * c.probability));
  CHECK(cell["numeric_error"] < 1e-4 * c.probability);
}

TEST_CASE("Crude paths match the reference cases that they can reach") {
  const RuinCase c = GENERATE(filter(
      [](const RuinCase& candidate) {
        return candidate.probability > 5e-5 &&
               std::string_view(candidate.frequency).find("renewal") == std::string_view::npos;
      },
      from_range(ruin_cases)));
  INFO(c.name);
  const Result result = run(scenario_of(c), {"simulation.method=crude", "simulation.paths=1e6"});
  CHECK_THAT(row(result, "ruin")["estimate"],
             WithinAbs(c.probability, 4 * std::sqrt(c.probability * (1 - c.probability) / 1e6)));
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Tables 2 and 3 of Centeno 1997") {
  struct Cell {
    const char* severity;
    const char* retention;
    double ruin;
    double gerber;
    double lundberg;
  };
  // Recomputed by two deterministic methods that agree to 1e-6; the paper prints three digits.
  const Cell c = GENERATE(Cell{unit_exponential, "0.83", 2.19248e-4, 1.01129e-3, 2.52276e-2},
                          Cell{unit_exponential, "1.08", 2.57731e-4, 8.96478e-4, 2.18560e-3},
                          Cell{unit_exponential, "1.49", 4.43501e-4, 1.04502e-3, 1.12054e-3},
                          Cell{unit_lomax, "0.83", 1.02495e-3, 5.56809e-3, 1},
                          Cell{unit_lomax, "1.03", 1.08872e-3, 5.23371e-3, 0.644060},
                          Cell{unit_lomax, "2.33", 3.56190e-3, 9.77020e-3, 1.30187e-2});
  INFO(c.severity << ", M = " << c.retention);
  const Result tilted = run(centeno(c.severity, c.retention), {"simulation.paths=2e5"});
  const RowView cell = row(tilted, "ruin");
  CHECK(cell.text("method") == "tilted");
  CHECK(cell.distance(c.ruin) < 4);
  CHECK_THAT(cell["numeric"], WithinRel(c.ruin, 1e-5));
  CHECK_THAT(cell["gerber_bound"], WithinRel(c.gerber, 1e-5));
  CHECK_THAT(cell["lundberg_bound"], WithinRel(c.lundberg, 1e-5));
  CHECK_THAT(cell["translated_gamma"], WithinRel(c.ruin, 0.03));

  const Result crude = run(centeno(c.severity, c.retention),
                           {"simulation.method=crude", "simulation.paths=2e6", "simulation.check=false"});
  CHECK(row(crude, "ruin").distance(c.ruin) < 4);
}

TEST_CASE("Tilting has over 2000 times less variance at the optimal retention") {
  const Result result =
      run(centeno(unit_exponential, "1.08"), {"simulation.paths=1e5", "simulation.check=false"});
  CHECK(2.57731e-4 / (1e5 * square(row(result, "ruin")["std_error"])) > 2000);
}

TEST_CASE("Intervals of every ruin method cover 95 percent") {
  const auto [name, method] = GENERATE(table<std::string, std::string>(
      {{"B08", "crude"}, {"B22", "tilted"}, {"C18", "conditional"}, {"D16", "conditional"}}));
  const std::string target = GENERATE("simulation.paths=4000", "simulation.relative_error=0.01");
  const RuinCase c = *std::ranges::find(ruin_cases, name, &RuinCase::name);
  constexpr int seeds = 200;
  int covered = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Result result = run(scenario_of(c), {"simulation.method=" + method, target,
                                               "simulation.check=false", fmt::format("seed={}", seed)});
    covered += row(result, "ruin").covers(c.probability) ? 1 : 0;
  }
  INFO(name << ", " << target);
  // Outside these limits with probability 1e-3 and 4e-5.
  CHECK(covered >= 180);
  CHECK(covered < seeds);
}

}  // namespace cramer::test
