#include "studies/credibility/panel.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <span>

namespace cramer {

namespace {

Row place_of(const RiskPanel& panel, std::size_t index) {
  const std::size_t periods = panel.periods_ahead.size();
  return {{"risk", panel.names[index / periods]}, {"period", panel.periods_ahead[index % periods]}};
}

void note_ignored_weights(Findings& findings, const RiskPanel& panel, const ModelPremiums& buhlmann) {
  if (std::ranges::min(panel.weights) == std::ranges::max(panel.weights)) return;
  double charged = 0;
  for (std::size_t j = 0; j < panel.weights.size(); ++j)
    charged += panel.weights[j] * buhlmann.rows[panel.risks[j] * panel.periods_ahead.size()].premiums[2];
  findings.note(
      "buhlmann",
      fmt::format(
          "It ignores the weights, so its premiums times the weights are {:.4g} times the observed total. "
          "Those of buhlmann_straub balance.",
          charged / dot(panel.weights, panel.values)));
}

}  // namespace

void add_premiums(Findings& findings, const RiskPanel& panel, const ModelPremiums& rated) {
  for (std::size_t index = 0; index < rated.rows.size(); ++index) {
    const RatedRisk& own = rated.rows[index];
    add_estimate(
        findings, rated.model, {"premium", own.premiums[2], own.std_error},
        place_of(panel, index) + Row{{"individual", own.premiums[0]}, {"collective", own.premiums[1]}});
  }
}

void compare_premiums(Findings& findings, const RiskPanel& panel, std::vector<ModelPremiums> models) {
  std::erase_if(models, [](const ModelPremiums& own) { return own.rows.empty(); });
  if (models.empty()) return;
  if (const auto plain = std::ranges::find(models, "buhlmann", &ModelPremiums::model);
      plain != models.end()) {
    note_ignored_weights(findings, panel, *plain);
    std::rotate(plain, plain + 1, models.end());
  }
  Vector volumes(panel.names.size());
  for (std::size_t j = 0; j < panel.weights.size(); ++j) volumes[panel.risks[j]] += panel.weights[j];
  for (std::size_t index = 0; index < models.front().rows.size(); ++index) {
    const RatedRisk& own = models.front().rows[index];
    Row row = place_of(panel, index) + Row{{"weight", volumes[index / panel.periods_ahead.size()]},
                                           {"individual", own.premiums[0]},
                                           {"collective", own.premiums[1]},
                                           {"credibility_factor", own.factor},
                                           {"premium", own.premiums[2]},
                                           {"premium_std_error", own.std_error}};
    for (const ModelPremiums& other : std::span(models).subspan(1))
      row.emplace_back(other.model, other.rows[index].premiums[2]);
    findings.table("premiums").add(row);
  }
  findings.show(fmt::format("Premiums by {}{}", models.front().model,
                            models.size() > 1 ? ", and by the other models" : ""),
                "premiums");
}

std::vector<Estimate> simulate_errors(std::string_view model, const Keys& premiums, const Effort& effort,
                                      double work, Scheduler& scheduler, Findings& findings,
                                      const std::function<Vector(Random&)>& replicate) {
  scheduler.expect(static_cast<double>(effort.paths) * work, fmt::format("simulating {}", model));
  const Tally tally =
      run_replications(scheduler, {effort, work, sums_in<MeanSums> * premiums.size() + 1, 0,
                                   [&](Random& random, std::span<double> sums, std::span<double>) {
                                     const Vector errors = replicate(random);
                                     for (std::size_t k = 0; k < errors.size(); ++k)
                                       add_record(sums, MeanSums::of(errors[k]), k);
                                     sums.back() += errors.empty() ? 0 : 1;
                                   }});
  const double fits = tally.sums.back();
  std::vector<Estimate> means;
  for (const std::string_view premium : premiums) {
    means.push_back(read_record<MeanSums>(tally.sums, means.size()).mean(fits));
    findings.table("errors").add(Row{{"model", model}, {"premium", premium}} + fields(means.back()) +
                                 Row{{"failed_fits", tally.paths - static_cast<std::uint64_t>(fits)}});
  }
  if (std::isnan(means.front().value))
    findings.note("individual",
                  "A risk has no individual premium if it has fewer periods than coefficients, or a "
                  "covariate that never changes.",
                  model);
  return means;
}

}  // namespace cramer
