#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_programme.hpp"
#include "input/text/text.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

constexpr double max_claims_per_year = 1e8;
constexpr std::size_t max_share_cells = 20'000;

/// Small claims are drawn as sums, unless the scenario forbids it or a term must see each of them.
void caution_if_slow(const Pricing& pricing, const Section& root) {
  constexpr double many_claims = 1e10;
  const std::vector<CountSource> sources = count_sources(pricing.portfolio);
  for (std::size_t line = 0; line < pricing.portfolio.lines.size(); ++line) {
    const double claims = mean_claims(sources, line);
    if (claims * static_cast<double>(pricing.simulation.effort.paths) <= many_claims ||
        claim_reach(pricing.programme, line).threshold > 0)
      continue;
    root.caution("layer",
                 fmt::format("a layer with terms for the year sees every claim of {}, so all {:.0f} of a "
                             "year are drawn, which will take long.",
                             quote(pricing.portfolio.lines[line].name), claims),
                 "Lower simulation.paths, or leave that line out of the layer's lines.");
  }
}

}  // namespace

Pricing read_pricing(const Section& root, Portfolio portfolio) {
  Pricing pricing;
  pricing.programme = read_programme(root, portfolio.lines);
  pricing.portfolio = std::move(portfolio);
  pricing.simulation = read_simulation(root, 1'000'000);
  const Section risk = root.optional_section("risk");
  risk.allow({"levels", "return_periods", "ground_up", "variance_loading", "deviation_loading", "line_shares",
              "save_years", "parameter_uncertainty"});
  pricing.levels = risk.numbers_or("levels", Range::probability(), {0.99, 0.995});
  pricing.return_periods =
      risk.numbers_or("return_periods", Range::above(1, 1e12), {5, 10, 20, 50, 100, 200, 250, 500, 1000});
  if (risk.has("variance_loading")) pricing.variance_loading = risk.non_negative("variance_loading");
  if (risk.has("deviation_loading")) pricing.deviation_loading = risk.non_negative("deviation_loading");
  pricing.ground_up = risk.flag("ground_up", true);
  pricing.save_years = risk.flag("save_years", false);
  pricing.parameter_uncertainty = risk.flag("parameter_uncertainty", false);

  const std::vector<Line>& lines = pricing.portfolio.lines;
  pricing.line_shares = risk.flag("line_shares", true) && lines.size() > 1;
  if (pricing.line_shares &&
      lines.size() * (pricing.programme.layers.size() + 2) * pricing.levels.size() > max_share_cells) {
    risk.fail(
        "line_shares",
        fmt::format("lines times views times levels exceeds {}, the limit for the lines' shares of TVaR.",
                    max_share_cells),
        "Set risk.line_shares = false.");
  }
  if (!pricing.ground_up && pricing.programme.layers.empty())
    risk.fail("ground_up", "without gross, net or any layer there is nothing to report.",
              "Add a [[layer]], or remove risk.ground_up.");
  if (pricing.parameter_uncertainty &&
      std::ranges::none_of(lines, [](const Line& line) { return line.severity.fitted_excesses > 0; })) {
    risk.fail("parameter_uncertainty", "no line has a spliced severity, whose tail could be drawn afresh.",
              "Use one, or remove this key.");
  }
  double claims = 0;
  for (const CountSource& source : count_sources(pricing.portfolio)) claims += mean_count(source.frequency);
  if (claims > max_claims_per_year) {
    root.fail("line",
              fmt::format("a year would have about {:.3g} claims, and the limit is {:g}.", claims,
                          max_claims_per_year),
              "Lower the frequency, and model only the claims that matter.");
  }
  caution_if_slow(pricing, root);
  return pricing;
}

}  // namespace cramer
