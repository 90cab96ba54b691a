#include <fmt/format.h>
#include <algorithm>

#include "studies/common/premises.hpp"
#include "studies/credibility/credibility.hpp"

namespace cramer {
namespace {

/// A model with several coefficients has a factor for each. One that states none has that which its premium
/// implies.
void add_factors(const Selection& factors, const Selection& premium, std::vector<Exhibit::Cell>& cells) {
  for (const Selection& factor : factors.each()) {
    const std::string term = factor.text("term") == "intercept" ? "level" : factor.text("term");
    cells.push_back(
        {factors.size() == 1 ? "credibility" : "credibility of " + (term == "period" ? "trend" : term),
         as_percent(factor["estimate"])});
  }
  if (factors.empty())
    cells.push_back({"implied credibility", as_percent((premium["estimate"] - premium["collective"]) /
                                                       (premium["individual"] - premium["collective"]))});
}

void show_premiums(Briefing& briefing, const std::string& model) {
  const Selection own = briefing.table("estimates").where("model", model);
  const Selection premiums = own.where("quantity", "premium");
  const std::vector<Selection> factors = own.where("quantity", "credibility_factor").by({"risk"});
  const std::vector<Selection> volumes = briefing.table("premiums").by({"risk"});
  const bool by_period = premiums.varies("period");
  Exhibit exhibit{by_period ? "Premiums" : fmt::format("Premiums for period {}", premiums.text("period"))};
  for (std::size_t k = 0; const Selection& risk : premiums.by({"risk"})) {
    for (const Selection& row : risk.each()) {
      const std::string period = by_period ? row.text("period") : "";
      std::vector<Exhibit::Cell> cells{words("risk", row.text("risk")),
                                       words("period", period),
                                       {"weight", k < volumes.size() ? in_digits(volumes[k]["weight"]) : ""},
                                       {"own experience", rounded(row["individual"], row["std_error"])},
                                       {"collective", rounded(row["collective"], row["std_error"])}};
      add_factors(k < factors.size() ? factors[k] : Selection(), row, cells);
      cells.push_back({"premium", with_error(row)});
      exhibit.add(cells);
      if (exhibit.rows_left_out == 0)
        briefing.compare(
            {fmt::format("risk {}{}{}", row.text("risk"), by_period ? ", period " : "", period), "premium"},
            "premium", row, KeyFigure::Kind::fitted);
    }
    ++k;
  }
  briefing.show(std::move(exhibit));
  briefing.say(fmt::format("Its premiums run from {} to {}.", rounded(premiums.least("estimate")),
                           rounded(premiums.greatest("estimate"))));
  briefing.brief.charts.push_back(
      {.title = "Premiums by risk",
       .table = "estimates",
       .x = "risk",
       .y_label = "premium",
       .bars = {"individual", "estimate", "collective"},
       .legend = {"own experience", "premium", "collective"},
       .only = {{"model", {model}}, {"quantity", {"premium"}}, {"period", {premiums.text("period")}}}});
}

void show_other_models(Briefing& briefing, const Selection& premiums) {
  constexpr std::size_t most_premiums = 10;
  const std::vector<Selection> cases = premiums.by({"risk", "period"});
  if (!premiums.varies("model") || cases.size() > most_premiums) return;
  Exhibit exhibit{"The premiums of each model"};
  for (const Selection& all : cases) {
    std::vector<Exhibit::Cell> cells{words("risk", all.text("risk")),
                                     words("period", premiums.varies("period") ? all.text("period") : "")};
    for (const Selection& row : all.each()) cells.push_back({in_words(row.text("model")), rounded(row)});
    exhibit.add(cells);
  }
  briefing.show(std::move(exhibit));
}

}  // namespace

void brief_credibility(Briefing& briefing) {
  briefing.brief.question = "How far should each risk's premium follow its own experience?";
  const Stated keys = briefing.root.section("credibility");
  assume_data(briefing, "the experience by risk and period");
  briefing.assume(fmt::format(
      "The risks are drawn independently from one collective, whose variances between and within risks are "
      "{}.",
      keys.has("structure") ? "given " + law_words(keys.section("structure")) : "estimated from these data"));
  if (keys.has("degree"))
    briefing.assume(
        fmt::format("A trend is a polynomial of degree {} in the period.", keys.number("degree")));
  if (keys.has("at"))
    briefing.assume(fmt::format("The premiums are for given covariates {}.", law_words(keys.section("at"))));
  const Selection premiums = briefing.table("estimates").where("quantity", "premium");
  if (premiums.empty()) return;
  ModelChoice choice = briefing.brief.choice;
  if (choice.model.empty()) {
    // The run made no choice, so this is the first model that allows for the weights.
    const std::vector<Selection> models = premiums.by({"model"});
    choice.model =
        models[models.size() > 1 && models.front().text("model") == "buhlmann" ? 1 : 0].text("model");
  }
  briefing.say(fmt::format("Use the {} model{}{}.", in_words(choice.model), choice.reason.empty() ? "" : ": ",
                           choice.reason));
  if (choice.model == "buhlmann") briefing.say("It takes no account of weights.");
  show_premiums(briefing, choice.model);
  show_other_models(briefing, premiums);
}

}  // namespace cramer
