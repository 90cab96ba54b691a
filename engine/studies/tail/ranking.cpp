#include "studies/tail/ranking.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace cramer {
/// Each replication draws and fits all these losses, so many losses get fewer.
Effort TailRanking::effort_for(const LossSample& sample) const {
  const auto affordable = static_cast<std::uint64_t>(std::max(5e5 / sample.size(), 99.0));
  return {spec_.effort.key,
          sample.size() > 500 ? std::min(spec_.effort.paths, affordable) : spec_.effort.paths};
}

void TailRanking::enter(std::string_view model, const LossSample& excesses, const FittedLaw& law) {
  entries_.push_back(
      {excesses.floor, model,
       test_fit(excesses, law, std::array{-infinity}, effort_for(excesses), scheduler_).front()});
}

void TailRanking::enter_at_all(std::string_view model, const LossSample& sample, const FittedLaw& law) {
  const std::vector<FitTests> tests = test_fit(sample, law, spec_.thresholds, effort_for(sample), scheduler_);
  for (std::size_t i = 0; i < tests.size(); ++i) entries_.push_back({spec_.thresholds[i], model, tests[i]});
}

void TailRanking::report(Findings& findings) {
  std::erase_if(entries_,
                [](const Entry& entry) { return std::isnan(entry.tests.observed.anderson_darling); });
  std::ranges::sort(entries_, {}, [](const Entry& entry) {
    return std::tuple(entry.threshold, entry.tests.observed.anderson_darling, entry.model);
  });
  for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
    const FitTests& tests = entry->tests;
    const auto rank = entry - std::ranges::find(entries_, entry->threshold, &Entry::threshold) + 1;
    findings.table("goodness_of_fit")
        .add(Row{{"threshold", entry->threshold},
                 {"rank", rank},
                 {"model", entry->model},
                 {"anderson_darling", tests.observed.anderson_darling}} +
             tests.anderson_darling.fields() +
             Row{{"kolmogorov_smirnov", tests.observed.kolmogorov_smirnov},
                 {"kolmogorov_smirnov_p_value", tests.kolmogorov_smirnov.p_value}});
    if (entry->model == "gpd" && tests.anderson_darling.p_value <= 0.01)
      findings.warn("gpd",
                    "The excesses reject this law at 1%. Try a higher threshold, and look for capped or "
                    "rounded losses.",
                    fmt::format("threshold {}", entry->threshold));
  }
}

}  // namespace cramer
