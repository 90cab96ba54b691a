// The tests on one column of claim counts.

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "studies/counts/analysis.hpp"

namespace cramer {
namespace {

using ExperienceTest = std::function<TestResult(const CountExperience&)>;

/// Applies a test, then again to policies drawn from `null`.
SimulatedP run_test(const SingleCounts& counts, std::string_view name, std::string_view model,
                    const ExperienceTest& test, const std::optional<Frequency>& null, Scheduler& scheduler,
                    Findings& findings) {
  const TestResult result = test(counts.experience);
  const CountExperience like = pooled(counts.experience);
  std::vector<TableDrawer> drawers;
  double cells = 0;
  for (const auto& [years, table] : like) {
    const std::vector<double> probabilities =
        null ? all_count_probabilities(over_years(*null, years)) : std::vector<double>();
    if (!probabilities.empty()) drawers.emplace_back(probabilities);
    cells += static_cast<double>(table.size());
  }
  SimulatedP simulated;
  if (drawers.size() == like.size()) {
    simulated = simulate_p(scheduler, counts.effort, 3000 * cells, result.evidence, [&](Random& random) {
      CountExperience drawn = like;
      for (std::size_t i = 0; i < like.size(); ++i)
        drawers[i].draw(random, policies_in(like[i].table), drawn[i].table);
      return test(drawn).evidence;
    });
  }
  add_test(findings, name, result, Row{{"model", model}} + simulated.fields());
  return simulated;
}

/// On the numbers of policies with each count, whatever their years.
ExperienceTest specified_classes(const CountTestOptions& options, const Frequency& null,
                                 const CountExperience& experience) {
  const std::size_t size = all_count_probabilities(over_years(null, experience.back().years)).size();
  SpecifiedLaw law(class_probabilities(null, experience, size));
  const std::size_t classes = options.specified_classes > 0
                                  ? options.specified_classes
                                  : law.default_classes(YearlyMoments(experience).policies);
  return [law = std::move(law), classes](const CountExperience& own) {
    return law.by_probabilities(merged(own), classes);
  };
}

ExperienceTest make_test(std::string_view name, const SingleCounts& counts) {
  const CountTestOptions& options = counts.options;
  const Frequency null = options.null.value_or(Poisson{1});
  if (name == "carriere_specified") return specified_classes(options, null, counts.experience);
  return [name, &options, null](const CountExperience& own) {
    if (name == "carriere_poisson") return carriere_poisson(own, options.poisson_moments);
    if (name == "carriere_gamma") return carriere_gamma(own, options.gamma_moments);
    if (name == "delaporte_likelihood_ratio") return delaporte_likelihood_ratio(own);
    if (name == "carriere_specified_moments") return specified_moments(own, null, options.specified_moments);
    const YearlyMoments m(own);
    return overdispersion_score(m.squared_residuals, m.mean * m.years, square(m.mean) * m.squared_years);
  };
}

}  // namespace

SimulatedP test_model(const SingleCounts& counts, const CountModel& model, const CountFit& fit,
                      Scheduler& scheduler, Findings& findings) {
  const auto test = [&model, last_class = counts.options.last_class](const CountExperience& experience) {
    const CountFit own = fit_experience(model, experience);
    if (!own.law) return TestResult();
    const CountTable table = merged(experience);
    return pooled_chi_square(
        table, class_probabilities(*own.law, experience, std::max(2 * table.size() + 2, last_class)),
        model.parameters, last_class);
  };
  return run_test(counts, "chi_square", model.name, test, fit.law, scheduler, findings);
}

void report_tests(const SingleCounts& counts, Scheduler& scheduler, Findings& findings) {
  const YearlyMoments m(counts.experience);
  Keys names{"overdispersion_score", "carriere_poisson", "carriere_gamma", "delaporte_likelihood_ratio"};
  if (counts.options.null) names.insert(names.end(), {"carriere_specified", "carriere_specified_moments"});
  for (const std::string_view name : names) {
    Frequency null = nearest_null(name, counts.options, {m.mean, m.variance()});
    if (std::holds_alternative<MixedPoisson>(null) && !name.starts_with("carriere_specified"))
      null = fit_experience(count_model("negative_binomial"), counts.experience).law.value_or(null);
    run_test(counts, name, "", make_test(name, counts), null, scheduler, findings);
  }
}

}  // namespace cramer
