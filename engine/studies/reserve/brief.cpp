#include <fmt/format.h>
#include <vector>

#include "studies/common/premises.hpp"
#include "studies/reserve/reserve.hpp"

namespace cramer {
namespace {

/// Results of the first release have no table `origins`.
void show_origins(Briefing& briefing, const Selection& reserves) {
  const Selection origins = briefing.table("origins");
  Exhibit exhibit{"The chain ladder, with Mack's error of prediction"};
  for (const Selection& reserve : reserves.each()) {
    const std::string name = reserve.text("origin");
    const Selection origin = origins.where("origin", name);
    const double error = reserve["std_error"];
    exhibit.add(
        {words("origin", name),
         {"latest", in_digits(origin["latest"], 6)},
         {"to ultimate", name == "total" || !(origin["latest"] > 0)
                             ? ""
                             : fmt::format("{:.3f}", origin["ultimate"] / origin["latest"])},
         {"ultimate", rounded(origin["ultimate"], error)},
         {"reserve", rounded(reserve)},
         {"error", rounded(error, error)},
         {"error over one year", rounded(origin["one_year_std_error"], origin["one_year_std_error"])}});
  }
  briefing.show(std::move(exhibit));
}

void show_factors(Briefing& briefing) {
  std::vector<Exhibit::Cell> factors{words("from development", "factor")};
  std::vector<Exhibit::Cell> errors{words("from development", "standard error")};
  for (const Selection& factor : briefing.table("factors").each()) {
    factors.push_back({factor.text("development"), rounded(factor)});
    errors.push_back({factor.text("development"), rounded(factor["std_error"], factor["std_error"])});
  }
  if (factors.size() == 1) return;
  Exhibit exhibit{"Development factors, each to the next period"};
  exhibit.add(factors);
  exhibit.add(errors);
  briefing.show(std::move(exhibit));
}

void show_distributions(Briefing& briefing, const Selection& totals) {
  Exhibit exhibit{"How the future claims may turn out"};
  for (const auto& [model, name] : {std::pair("odp_bootstrap", "bootstrap of the chain ladder"),
                                    std::pair("predictive", "log-linear model")}) {
    const Selection own = totals.where("model", model);
    if (std::isnan(own.where("quantity", "mean")["estimate"])) continue;
    std::vector<Exhibit::Cell> cells{words("model", name),
                                     {"mean", rounded(own.where("quantity", "mean"))},
                                     {"standard deviation", rounded(own.where("quantity", "sd"))}};
    for (const Selection& quantile : own.where("quantity", "value_at_risk").each()) {
      const std::string level = as_rate(quantile["level"]) + " quantile";
      cells.push_back({level, rounded(quantile)});
      briefing.compare({name, "value_at_risk", quantile["level"]}, level, quantile);
    }
    exhibit.add(cells);
  }
  briefing.show(std::move(exhibit));
}

}  // namespace

void brief_reserve(Briefing& briefing) {
  briefing.brief.question = "What is still to be paid on these claims, and how sure is that?";
  assume_data(briefing, briefing.root.section("data").flag("cumulative") ? "a triangle of cumulative amounts"
                                                                         : "a triangle of increments");
  const double tail = briefing.root.section("reserve").number("tail_factor", 1);
  briefing.assume("Later origins develop as earlier ones did, and nothing is discounted.");
  briefing.assume(
      tail == 1
          ? "Nothing is paid after the triangle's last development period."
          : fmt::format("A tail factor of {} follows the last development period, and is taken as known.",
                        in_digits(tail, 6)));
  const Selection reserves =
      briefing.table("estimates").where("model", "chain_ladder").where("quantity", "reserve");
  const Selection total = reserves.where("origin", "total");
  if (std::isnan(total["estimate"])) return;
  const Selection totals = briefing.table("estimates").where("origin", "total");
  const double latest = briefing.table("origins").where("origin", "total")["latest"];
  briefing.say(fmt::format("The chain-ladder reserve is {}{}.", with_error(total),
                           std::isnan(latest) ? "" : fmt::format(", on {} to date", in_digits(latest, 6))));
  const Selection worst =
      totals.where("model", "odp_bootstrap").where("quantity", "value_at_risk").greatest("level");
  if (!std::isnan(worst["estimate"]))
    briefing.say(fmt::format("The bootstrap's {} quantile is {}.", as_rate(worst["level"]), rounded(worst)));
  briefing.compare({"chain ladder", "reserve"}, "reserve", total, KeyFigure::Kind::fitted);
  show_origins(briefing, reserves);
  show_factors(briefing);
  show_distributions(briefing, totals);

  RowFilter origins{"origin", {}};
  for (const Selection& origin : reserves.each()) origins.values.push_back(origin.text("origin"));
  std::erase(origins.values, "total");
  briefing.brief.charts.push_back({.title = "Latest and reserve, by origin",
                                   .table = "origins",
                                   .x = "origin",
                                   .y_label = "ultimate",
                                   .bars = {"latest", "reserve"},
                                   .stacked = true,
                                   .only = {origins}});
  briefing.lead_with(briefing.table("odp_distribution").empty() ? "distribution" : "odp_distribution");
}

}  // namespace cramer
