// scripts/arm compares what this prints on two machines.
#include <fmt/format.h>

#include <bit>
#include <cstdint>

#include "support/scenarios.hpp"

namespace cramer::test {

// Each scenario leads to another family of kernels. None has a table of lognormal claims: that is cut by the
// C library's erfc, whose last bit differs between processors.
TEST_CASE("The kernels' fingerprints", "[.][fingerprints]") {
  const auto ruin = [](const std::string& severity, const std::string& more) {
    return one_line(severity,
                    "premium.rate = 1.3\nsimulation = { paths = 3000, method = 'crude', check = false }\n"
                    "[ruin]\ninitial_surplus = [2, 6]\nhorizon = 60\n" +
                        more);
  };
  const auto layers = [](const std::string& more) {
    return R"(study = 'layers'
simulation = { paths = 5000, check = false }
line = [{ name = 'a', frequency = { family = 'poisson', mean = 20 }, severity = { family = 'lomax', shape = 5, scale = 3 } },
        { name = 'b', frequency = { family = 'poisson', mean = 3 }, severity = { family = 'lomax', shape = 5, scale = 9 } }]
layer = [{ attachment = 2, limit = 5, reinstatements = 2, reinstatement_rate = 1, pro_rata_time = true }, { share = 0.3, stage = 2 }]
)" + more;
  };
  const std::map<std::string, std::string> scenarios{
      {"surplus, exponential claims", ruin(unit_exponential, "")},
      {"surplus, Lomax claims", ruin(unit_lomax, "")},
      {"surplus, lognormal claims", ruin("family = 'lognormal', meanlog = -0.5, sdlog = 1", "")},
      {"surplus, observed claims", ruin("family = 'empirical', data.file = 'losses.csv'", "")},
      {"courses, interest", ruin(unit_exponential, "interest = 0.03")},
      {"courses, a Brownian term", ruin(unit_lomax, "volatility = 0.5")},
      {"years", layers("")},
      {"years, summed small claims",
       "study = 'layers'\nsimulation = { paths = 5000, check = false }\nline = { frequency = { family = "
       "'poisson', mean = 5000 }, severity = { family = 'empirical', data.file = 'losses.csv' } }"},
      {"years, a shock",
       layers("common_shock = { lines = ['a', 'b'], frequency = { family = 'poisson', mean = 1 } }")},
      {"years, a copula",
       layers("copula = { lines = ['a', 'b'], family = 'clayton', tau = 0.5, joins = 'counts' }")}};
  const kernels::Simd& simd = kernels::runnable_simd().front();
  for (const auto& [name, scenario] : scenarios) {
    const Result result =
        run(make_scenario(scenario, {}, {{"losses.csv", "loss\n0.2\n0.5\n0.7\n2.6\n"}}), simd);
    const bool is_ruin = result.find("ruin") != nullptr;
    std::uint64_t print = 0;
    for (const RowView& found : rows(result, is_ruin ? "ruin" : "losses")) {
      for (const char* column :
           {"estimate", is_ruin ? "mean_time_to_ruin" : "estimate", is_ruin ? "mean_deficit" : "estimate"}) {
        REQUIRE(found[column] >= 0);
        print = kernels::mix(print + std::bit_cast<std::uint64_t>(found[column]));
      }
    }
    fmt::print("{:016x} {} on {}\n", print, name, simd.name);
  }
}

}  // namespace cramer::test
