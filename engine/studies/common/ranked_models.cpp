#include "studies/common/ranked_models.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <memory>
#include <span>
#include <vector>

namespace cramer {
namespace {

/// Burnham and Anderson's (2002) margin, within which AIC does not tell two models apart.
constexpr double aic_margin = 2;

struct RankedModel {
  std::string name;
  double aic;
  double parameters;
  double p_value;
  std::string status;
  bool usable;
};

/// From `estimates`, since results of the first release have no table `ranking`.
std::vector<RankedModel> ranked_models(const Briefing& briefing, std::string_view test) {
  std::vector<RankedModel> models;
  for (const Selection& fit : briefing.table("estimates").by({"model"})) {
    const std::string name = fit.text("model");
    const Selection aic = fit.where("quantity", "aic");
    if (!std::isfinite(aic["estimate"])) continue;
    const Selection tested = briefing.table("tests").where("test", test).where("model", name);
    models.push_back({name, aic["estimate"],
                      std::round(aic["estimate"] / 2 + fit.where("quantity", "log_likelihood")["estimate"]),
                      p_value_of(tested), aic.text("status"),
                      !briefing.table("scenario_lines").where("model", name).empty()});
  }
  std::ranges::stable_sort(models, {}, &RankedModel::aic);
  return models;
}

const RankedModel* model_to_use(const std::vector<RankedModel>& models) {
  const auto best = std::ranges::find(models, true, &RankedModel::usable);
  const RankedModel* chosen = nullptr;
  for (const RankedModel& model : std::span(best, models.end())) {
    if (model.usable && model.aic <= best->aic + aic_margin &&
        (chosen == nullptr || model.parameters < chosen->parameters))
      chosen = &model;
  }
  return chosen;
}

void say_why(Briefing& briefing, const std::vector<RankedModel>& models, const RankedModel& chosen) {
  std::string reason = "it has the best AIC";
  if (&chosen != &models.front())
    reason = &chosen == std::to_address(std::ranges::find(models, true, &RankedModel::usable))
                 ? "it has the best AIC of those whose parameters the data fix"
                 : "it is simpler than the best by AIC, and as good";
  briefing.say(fmt::format("Use the {} model{}{}.", in_words(chosen.name), models.size() > 1 ? ": " : "",
                           models.size() > 1 ? reason : ""));
  if (chosen.p_value < 0.05) {
    briefing.say(fmt::format(
        "But the test of fit rejects it ({}), so look at the report's chart before you rely on it.",
        p_value_words(chosen.p_value)));
  } else if (!std::isnan(chosen.p_value)) {
    briefing.say(fmt::format("The data do not speak against it ({}).", p_value_words(chosen.p_value)));
  }
}

void show_parameters(Briefing& briefing, const std::string& model) {
  Exhibit exhibit{fmt::format("The {} model", in_words(model))};
  for (const Selection& row : briefing.table("estimates").where("model", model).each()) {
    const std::string quantity = row.text("quantity");
    if (quantity == "aic" || quantity == "log_likelihood") continue;
    exhibit.add({words("parameter", quantity),
                 {"estimate", std::isnan(row["std_error"]) ? in_digits(row["estimate"]) : with_error(row)}});
    briefing.compare({in_words(model), quantity}, quantity, row, KeyFigure::Kind::fitted);
  }
  briefing.show(std::move(exhibit));
}

}  // namespace

std::string answer_with_ranking(Briefing& briefing, std::string_view test) {
  const std::vector<RankedModel> models = ranked_models(briefing, test);
  if (models.empty()) return "";
  const RankedModel* chosen = model_to_use(models);
  Exhibit ranking{"The models, best first. A small p-value speaks against a model"};
  for (const RankedModel& model : models)
    ranking.add({words("model", in_words(model.name)),
                 {"parameters", in_digits(model.parameters)},
                 {"AIC above the best",
                  rounded(model.aic - models.front().aic, model.aic - models.front().aic < 100 ? 0.5 : 5)},
                 {"p-value", as_p_value(model.p_value)},
                 words("remark", &model == chosen ? "use this" : model.status)});
  briefing.show(std::move(ranking));
  if (chosen == nullptr) {
    briefing.say("No model has parameters that the data fix, so there is none to use.");
    return "";
  }
  say_why(briefing, models, *chosen);
  for (const Selection& line : briefing.table("scenario_lines").where("model", chosen->name).each())
    briefing.brief.paste.push_back(line.text("text"));
  show_parameters(briefing, chosen->name);
  return chosen->name;
}

}  // namespace cramer
