#include <fmt/format.h>
#include <algorithm>
#include <cstdlib>

#include "studies/common/premises.hpp"
#include "studies/tail/tail.hpp"

namespace cramer {
namespace {

double fit_p_value(const Briefing& briefing, double threshold) {
  return briefing.table("goodness_of_fit")
      .where("model", "gpd")
      .where("threshold", threshold)["simulated_p_value"];
}

/// The estimates at each threshold that has a fit, from the lowest up.
std::vector<Selection> fits_by_threshold(const Briefing& briefing) {
  std::vector<Selection> fits = briefing.table("estimates").where("model", "gpd").by({"threshold"});
  std::erase_if(fits,
                [](const Selection& fit) { return std::isnan(fit.where("quantity", "shape")["estimate"]); });
  std::ranges::sort(fits, {}, [](const Selection& fit) { return fit["threshold"]; });
  return fits;
}

/// The lowest threshold from which no higher one rejects the law at 5% either, or else the highest.
const Selection& fit_to_use(const Briefing& briefing, const std::vector<Selection>& fits) {
  const auto rejected = [&](std::size_t k) { return fit_p_value(briefing, fits[k]["threshold"]) < 0.05; };
  std::size_t chosen = fits.size() - 1;
  while (chosen > 0 && !rejected(chosen) && !rejected(chosen - 1)) --chosen;
  return fits[chosen];
}

/// These intervals are far from symmetric, so they stand in place of a standard error.
std::string interval_words(const Selection& row) {
  if (std::isnan(row["ci_low"])) return "";
  return fmt::format("{} to {}", rounded(row["ci_low"], std::min(row["std_error"], std::abs(row["ci_low"]))),
                     rounded(row["ci_high"], row["std_error"]));
}

std::string figure_words(const Selection& row) {
  std::string quantity = row.text("quantity");
  if (quantity == "shape" || quantity == "scale") return quantity;
  if (quantity == "quantile") return as_rate(row["level"]) + " quantile of a loss";
  if (quantity == "return_level")
    return fmt::format("loss exceeded once in {}", in_years(row["return_period"]));
  if (quantity == "attachment_point")
    return fmt::format("attachment with a chance of {} of paying", as_rate(row["level"]));
  if (quantity == "layer_price") return row.text("layer") + ": price for one loss";
  if (quantity == "layer_yearly_cost") return row.text("layer") + ": cost a year";
  return quantity == "layer_return_period" ? row.text("layer") + ": years between losses" : "";
}

void show_figures(Briefing& briefing, const Selection& fit) {
  Exhibit exhibit{"What that tail gives"};
  for (const Selection& row : fit.each()) {
    const std::string figure = figure_words(row);
    if (figure.empty()) continue;
    exhibit.add({words("figure", figure),
                 {"estimate", rounded(row)},
                 {"95% interval", interval_words(row)},
                 words("remark", row.text("status"))});
    briefing.compare({row.text("layer"), row.text("quantity"),
                      std::isnan(row["level"]) ? row["return_period"] : row["level"]},
                     figure, row, KeyFigure::Kind::fitted);
  }
  briefing.show(std::move(exhibit));
}

void show_alternatives(Briefing& briefing, const std::vector<Selection>& fits, double threshold) {
  Exhibit models{fmt::format("The models above {}, closest first. A small p-value speaks against a model",
                             in_digits(threshold))};
  for (const Selection& model : briefing.table("goodness_of_fit").where("threshold", threshold).each())
    models.add({words("model", model.text("model") == "gpd_moments" ? "generalised Pareto by moments"
                                                                    : in_words(model.text("model"))),
                {"Anderson-Darling distance", rounded(model["anderson_darling"], 0.05)},
                {"p-value", as_p_value(model["simulated_p_value"])},
                words("remark", model.text("model") == "gpd" ? "use this" : "")});
  briefing.show(std::move(models));
  show_figures(briefing, briefing.table("estimates").where("model", "gpd").where("threshold", threshold));
  if (fits.size() < 2) return;
  Exhibit thresholds{"The generalised Pareto fit at each threshold"};
  for (const Selection& fit : fits) {
    const Selection shape = fit.where("quantity", "shape");
    thresholds.add({words("threshold", in_digits(fit["threshold"])),
                    {"losses above", in_digits(fit.where("quantity", "excesses")["estimate"])},
                    {"shape", rounded(shape)},
                    {"95% interval", interval_words(shape)},
                    {"p-value", as_p_value(fit_p_value(briefing, fit["threshold"]))}});
  }
  briefing.show(std::move(thresholds));
}

/// The spliced law, which keeps the observed losses below the threshold.
void offer_line(Briefing& briefing, double threshold) {
  constexpr std::string_view key = R"("spliced", threshold = )";
  for (const Selection& line : briefing.table("scenario_lines").where("model", "gpd").each()) {
    const std::string text = line.text("text");
    const std::size_t at = text.find(key);
    if (at != std::string::npos &&
        std::abs(std::strtod(&text[at + key.size()], nullptr) - threshold) <= 1e-8 * threshold)
      return briefing.brief.paste.push_back(text);
  }
}

}  // namespace

void brief_tail(Briefing& briefing) {
  briefing.brief.question = "How heavy is the tail of these losses, and what follows for the largest?";
  assume_data(briefing, "the losses");
  briefing.assume(
      "They are independent and at one level of prices. Above a threshold they follow a generalised Pareto "
      "law, fitted by maximum likelihood.");
  if (const double frequency = briefing.root.section("tail").number("frequency"); !std::isnan(frequency))
    briefing.assume(
        fmt::format("There are {} recorded losses a year, which is taken as known.", in_digits(frequency)));
  for (std::size_t k = 0; const Stated& slip : briefing.root.sections("layer"))
    briefing.assume(fmt::format("Layer {}: {} of {} xs {}, on each loss.", layer_name(slip, k++),
                                as_rate(slip.number("share", 1)), in_short(slip.number("limit", infinity)),
                                in_short(slip.number("attachment", 0))));
  const std::vector<Selection> fits = fits_by_threshold(briefing);
  if (fits.empty()) return;
  const Selection& fit = fit_to_use(briefing, fits);
  const double threshold = fit["threshold"];
  const double p = fit_p_value(briefing, threshold);
  const Selection shape = fit.where("quantity", "shape");
  const std::string interval = interval_words(shape);
  briefing.say(fmt::format("Use the generalised Pareto tail above {}, with shape {}{}.", in_digits(threshold),
                           rounded(shape),
                           interval.empty() ? "" : fmt::format(" (95% interval {})", interval)));
  if (p < 0.05) {
    briefing.say("But the test of fit rejects it even there: try higher tail.thresholds.");
  } else if (fits.size() > 1) {
    briefing.say(std::isnan(p)
                     ? "No test of fit was made, so check that threshold on the report's chart of stability."
                     : "That is the lowest threshold from which the law fits.");
  }
  show_alternatives(briefing, fits, threshold);
  offer_line(briefing, threshold);
  briefing.lead_with("tail_fit", {{"threshold", {fit.text("threshold")}}});
  if (Chart* chart = briefing.lead_with("stability", {{"quantity", {"shape"}}})) chart->y_label = "shape";
}

}  // namespace cramer
