// Renewal arrivals: their numeric values, and the cases that only courses reach.

#include <fmt/format.h>
#include <cmath>

#include "support/surpluses.hpp"

namespace cramer::test {
namespace {

std::string after_waits(double phases, const std::string& severity) {
  return line(fmt::format("'renewal', wait = {{ family = 'gamma', shape = {0}, rate = {0} }}", phases),
              severity);
}

}  // namespace

TEST_CASE("Erlang waits have a lattice for any claims, which meets the closed form") {
  const double phases = GENERATE(2, 5);
  const std::string keys = "initial_surplus = [0, 6], horizon = [12, inf]";
  const Result closed = run(insurer(after_waits(phases, "'exponential', mean = 1"), 1.2, keys));
  const Result lattice = run(insurer(after_waits(phases, "'gamma', shape = 1, scale = 1"), 1.2, keys));
  check_agreement(closed, "ruin", 1e-5);
  for (const RowView& cell : rows(lattice, "ruin")) {
    CHECK(std::isnan(cell["exact"]));
    const RowView exact = rows(closed, "ruin")[cell.row];
    check_both(cell, exact["exact"], 1e-3, exact["numeric_error"]);
  }
}

TEST_CASE("Ultimate ruin is reached for a heavy tail after renewal waits") {
  const Result result = run(insurer(after_waits(2, "'lomax', shape = 3, scale = 2"), 1.6,
                                    "initial_surplus = [2, 60], horizon = inf", "", 3e4));
  check_agreement(result, "ruin", 1e-3);
  CHECK(rows(result, "ruin").back()["std_error"] < 0.03 * rows(result, "ruin").back()["estimate"]);
}

TEST_CASE("Rare ruin of a capped heavy tail after renewal waits reaches 1 percent") {
  const Result result = run(insurer(after_waits(2, "'lomax', shape = 2.5, scale = 1.5"), 1.3,
                                    "initial_surplus = 300, horizon = inf", "", 1e6),
                            {"reinsurance={ retention = 100, rate = 0 }", "simulation.relative_error=0.01"});
  check_agreement(result, "ruin", 2e-3);
  CHECK(row(result, "ruin")["paths"] < 1e5);
  CHECK(row(result, "ruin")["estimate"] < 1e-7);
}

TEST_CASE("A renewal line beside others, and yearly counts, are tilted up to any horizon") {
  // Both are Poisson processes in disguise, so ψ(u) = exp(-u/3) 2/3.
  const std::string lines =
      GENERATE(after_waits(1, "'exponential', mean = 1") + exponential_claims(2),
               line(fmt::format("'poisson', mean = 3, zero_probability = {}", std::exp(-3)),
                    "'exponential', mean = 1"));
  const RowView cell = row(run(insurer(lines, 4.5, "initial_surplus = 50, horizon = inf", "", 3e4)), "ruin");
  check_estimate(cell, std::exp(-50.0 / 3) / 1.5);
  CHECK(cell["std_error"] < 0.01 * cell["estimate"]);
}

}  // namespace cramer::test
