#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/readers/read_distortions.hpp"
#include "input/readers/read_programme.hpp"
#include "input/text/text.hpp"
#include "studies/common/listing.hpp"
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
        pricing.portfolio.lines[line].source == Source::annual_total ||
        claim_reach(pricing.programme, line).threshold > 0)
      continue;
    root.caution("layer",
                 fmt::format("a layer with terms for the year sees every claim of {}, so all {:.0f} of a "
                             "year are drawn, which will take long.",
                             quote(pricing.portfolio.lines[line].name), claims),
                 "Lower simulation.paths, or leave that line out of the layer's lines.");
  }
}

/// The programme, and with discounting also as it stands at the end of each earlier year of payments.
void read_programmes(const Section& root, const Section& risk, Pricing& pricing) {
  constexpr Range rate_range{-0.5, 1};
  const double inflation = risk.number("inflation", rate_range, 0);
  const double discount_rate = risk.number("discount_rate", rate_range, 0);
  pricing.programme = read_programme(root, pricing.portfolio, inflation);
  std::size_t years = 0;
  for (const Line& line : pricing.portfolio.lines) {
    years = std::max(years, line.payments.size());
    if ((inflation != 0 || discount_rate != 0) && line.payments.size() == 1)
      root.scenario().remark(
          fmt::format("The claims of {} are paid at the end of the first year, and inflated and discounted "
                      "to it; payments gives another pattern.",
                      quote(line.name)));
  }
  if (discount_rate == 0) return;
  if (!pricing.programme.has_account())
    return risk.caution("discount_rate", "only a layer's account is discounted, and no layer has one.",
                        "Give a layer a premium or a swing.");
  pricing.discounts.clear();
  for (std::size_t year = 1; year <= years; ++year) {
    pricing.discounts.push_back(std::pow(1 + discount_rate, -static_cast<double>(year)));
    if (year < years) pricing.earlier.push_back(read_programme(root, pricing.portfolio, inflation, year));
  }
}

void read_capital(const Section& risk, Pricing& pricing) {
  pricing.distortions = read_distortions(risk);
  if (risk.has("stand_alone_paths")) pricing.stand_alone_paths = risk.count("stand_alone_paths", 0, 1e15, 0);
  if (!pricing.distortions.empty() && pricing.line_shares &&
      std::ranges::count(pricing.portfolio.lines, "all", &Line::name) > 0)
    risk.fail("distortions", "a line is called \"all\", which in the table prices stands for all lines.",
              "Rename the line.");
}

/// A catalogue is replayed whole: once if it is all there is, and else as often as the paths take.
void fit_effort_to_catalogue(const Portfolio& portfolio, Effort& effort) {
  if (!portfolio.catalogue) return;
  effort.paths = portfolio.catalogue->in_whole_passes(portfolio.is_replay() ? 1 : effort.paths);
  effort.relative_error = 0;
}

}  // namespace

Pricing read_pricing(const Section& root, Portfolio portfolio, bool has_own_lines) {
  Pricing pricing;
  pricing.portfolio = std::move(portfolio);
  const Section risk = root.optional_section("risk");
  risk.allow({"levels", "return_periods", "ground_up", "variance_loading", "deviation_loading", "line_shares",
              "save_years", "parameter_uncertainty", "inflation", "discount_rate", "cedant", "distortions",
              "stand_alone_paths"});
  read_programmes(root, risk, pricing);
  pricing.simulation = read_simulation(root, 1'000'000);
  fit_effort_to_catalogue(pricing.portfolio, pricing.simulation.effort);
  pricing.levels = risk.numbers_or("levels", Range::probability(), {0.99, 0.995});
  pricing.return_periods =
      risk.numbers_or("return_periods", Range::above(1, 1e12), {5, 10, 20, 50, 100, 200, 250, 500, 1000});
  if (risk.has("variance_loading")) pricing.variance_loading = risk.non_negative("variance_loading");
  if (risk.has("deviation_loading")) pricing.deviation_loading = risk.non_negative("deviation_loading");
  pricing.ground_up = risk.flag("ground_up", true);
  pricing.save_years = risk.flag("save_years", false);
  pricing.parameter_uncertainty = risk.flag("parameter_uncertainty", false);

  pricing.cedant = risk.flag("cedant", pricing.ground_up && pricing.programme.has_account());
  if (pricing.cedant && (!pricing.ground_up || pricing.programme.layers.empty()))
    risk.fail("cedant", "the cedant's side needs a layer, and the gross losses.",
              "Add a [[layer]] and remove risk.ground_up, or remove this key.");

  const std::vector<Line>& lines = pricing.portfolio.lines;
  pricing.line_shares = risk.flag("line_shares", true) && !has_own_lines && lines.size() > 1;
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
  read_capital(risk, pricing);
  refuse_unlistable(pricing.portfolio, pricing.programme, pricing.simulation.method == "crude", root);
  caution_if_slow(pricing, root);
  return pricing;
}

}  // namespace cramer
