#include "studies/ruin/insurer.hpp"

#include <fmt/format.h>

#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_severity.hpp"

namespace cramer {

Keys insurer_keys() { return {"line", "common_shock", "common_mixing", "premium", "reinsurance", "ruin"}; }

double read_loading(const Section& root, std::string_view table, const Portfolio& portfolio,
                    std::string_view remedy) {
  const Section keys = root.section(table);
  const double loading = keys.between("loading", -1, 1e6);
  if (loading >= 10)
    keys.caution("loading", fmt::format("this is {}%.", 100 * loading), "For 20%, write 0.2.");
  for (std::size_t i = 0; i < portfolio.lines.size(); ++i) {
    if (std::isfinite(mean(portfolio.lines[i].severity))) continue;
    keys.fail("loading",
              fmt::format("{} needs a finite mean claim, but {} has none.", keys.name("loading"),
                          describe_family(root.sections("line", max_lines)[i].section(
                              portfolio.lines[i].source == Source::annual_total ? "annual" : "severity"))),
              remedy);
  }
  return loading;
}

void limit_grid(const Section& root, std::size_t cells, std::size_t most) {
  if (cells <= most) return;
  root.fail("ruin", fmt::format("the grid has {} cells, and the limit is {}.", cells, most),
            "Shorten the lists, or split them among several scenarios.");
}

double read_premium(const Section& root, const Portfolio& portfolio,
                    const std::function<double()>& mean_claims) {
  const Section premium = root.section("premium");
  premium.allow({"loading", "rate"});
  if (!premium.either("loading", "rate")) return premium.non_negative("rate");
  const double loading = read_loading(root, "premium", portfolio, "Give premium.rate instead.");
  return (1 + loading) * mean_claims();
}

Insurer read_insurer(const Section& root) {
  Insurer insurer;
  insurer.portfolio = read_portfolio(root, Arrivals::in_time);
  insurer.process = make_claim_process(insurer.portfolio);

  insurer.premium =
      read_premium(root, insurer.portfolio, [&] { return insurer.process.layer_rate(0, infinity); });
  const Section ruin = root.section("ruin");
  ruin.allow({"initial_surplus", "horizon"});
  insurer.initial_surpluses = ruin.numbers("initial_surplus", Range::non_negative());
  insurer.horizons = ruin.numbers("horizon", Range::positive().or_inf());
  insurer.simulation = read_simulation(root, 1'000'000, {"tilted", "conditional"});
  return insurer;
}

}  // namespace cramer
