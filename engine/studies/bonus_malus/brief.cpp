#include <fmt/format.h>
#include <cmath>

#include "studies/bonus_malus/bonus_malus.hpp"
#include "studies/common/premises.hpp"

namespace cramer {
namespace {

/// The histories of claims of an ordinary cost.
std::vector<Selection> ordinary_histories(const Selection& coefficients) {
  std::vector<Selection> rows;
  for (const Selection& history : coefficients.by({"premium", "claims"})) {
    const Selection ordinary = history.where("residual", 0);
    rows.push_back(ordinary.empty() ? history : ordinary);
  }
  return rows;
}

void show_coefficients(Briefing& briefing) {
  const Selection coefficients = briefing.table("coefficients");
  const std::vector<Selection> histories = ordinary_histories(coefficients);
  Exhibit exhibit{"The factor on a policy's rated frequency, by the claims expected so far and those made"};
  for (const Selection& expected : coefficients.by({"premium"})) {
    std::vector<Exhibit::Cell> cells{words("claims expected", in_digits(expected["premium"]))};
    for (const Selection& history : histories) {
      if (history["premium"] != expected["premium"]) continue;
      const std::string made = fmt::format("{} made", in_digits(history["claims"]));
      cells.push_back({made, rounded(history["gamma_frequency"], 0.05)});
      briefing.compare({fmt::format("{} expected, {}", cells.front().text, made), "gamma_frequency"},
                       "factor on the frequency", history["gamma_frequency"], 0, KeyFigure::Kind::fitted);
    }
    exhibit.add(cells);
  }
  briefing.show(std::move(exhibit));
  briefing.brief.charts.push_back({.title = "The factor on the frequency",
                                   .table = "coefficients",
                                   .x = "premium",
                                   .lines = {"gamma_frequency"},
                                   .series = {"claims"},
                                   .x_label = "claims expected so far",
                                   .y_label = "factor",
                                   .log_x = true});
}

void show_rating(Briefing& briefing) {
  const Selection estimates = briefing.table("estimates");
  const auto factor = [](const Selection& row) {
    return with_error(std::exp(row["estimate"]), std::exp(row["estimate"]) * row["std_error"]);
  };
  Exhibit exhibit{"The a priori rating: a base, and factors on it"};
  for (const Selection& row : estimates.where("model", "poisson_rating").each()) {
    const std::string term = row.text("quantity");
    exhibit.add(
        {words("term", term == "intercept" ? "base" : term),
         {"frequency", factor(row)},
         {"cost of a claim", factor(estimates.where("model", "gamma_rating").where("quantity", term))}});
  }
  briefing.show(std::move(exhibit));
}

void show_revealed(Briefing& briefing) {
  Exhibit exhibit{"How much of the hidden differences the record reveals"};
  for (const Selection& quantity : briefing.table("portfolio").where("model", "gamma").by({"quantity"})) {
    std::vector<Exhibit::Cell> cells{words("in the", in_words(quantity.text("quantity")))};
    for (const Selection& row : quantity.each())
      cells.push_back(
          {in_years(row["years"]), as_percent(std::min(row["revealed"], 1.0), row["revealed_std_error"])});
    exhibit.add(cells);
  }
  briefing.show(std::move(exhibit));
  briefing.lead_with("portfolio", {{"model", {"gamma"}}});
}

}  // namespace

void brief_bonus_malus(Briefing& briefing) {
  briefing.brief.question = "How much should a policy's own claims change its premium?";
  if (briefing.root.has("data")) {
    assume_data(briefing, "the claims by policy and period");
  } else {
    briefing.assume(
        fmt::format("The parameters are given {}.", law_words(briefing.root.section("bonus_malus"))));
  }
  briefing.assume(
      "A policy's claims are Poisson. Their mean is its a priori rating times a hidden gamma factor, which "
      "does not change.");
  const Selection variance =
      briefing.table("estimates").where("model", "gamma").where("quantity", "frequency_variance");
  if (variance.empty()) return;
  const double v = variance["estimate"];
  // After n claims where λ were expected, the factor is (1 + v n)/(1 + v λ).
  briefing.say(
      v > 0 ? fmt::format("Each claim raises a policy's frequency by {} of that of a policy with none: the "
                          "hidden factor's variance is {}.",
                          as_percent(v, variance["std_error"]), with_error(variance))
            : "The policies show no hidden differences in frequency, so their claims should not change it.");
  briefing.compare({"", "frequency_variance"}, "variance of the hidden factor", variance,
                   KeyFigure::Kind::fitted);
  show_coefficients(briefing);
  show_rating(briefing);
  show_revealed(briefing);
  briefing.show_tests(briefing.table("tests").each());
}

}  // namespace cramer
