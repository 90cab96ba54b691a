#pragma once

#include "inference/credibility/sequential_test.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// The test, and where its variance comes from.
struct SequentialRule {
  enum class Variance : std::uint8_t { fixed, estimated, published_lognormal };

  SequentialDesign design;
  Variance kind = Variance::estimated;
  double variance = not_a_number;  ///< If it is fixed.
  std::string name;                ///< As the scenario has it.
  std::uint64_t max_periods = 0;

  /// NaN under the published lognormal rule.
  [[nodiscard]] double variance_for(const PowerTotals& totals) const {
    return kind == Variance::estimated ? statistic_variance(totals) : variance;
  }

  [[nodiscard]] Boundaries boundaries(const PowerTotals& totals, double periods) const {
    return kind == Variance::published_lognormal ? lognormal_boundaries(design, periods)
                                                 : wald_boundaries(design, variance_for(totals), periods);
  }
};

/// The keys that `read_rule` reads, then these.
Keys rule_keys_with(const Keys& more);

struct RuleDefaults {
  std::string_view variance;
  std::uint64_t max_periods;
};

/// Reads `[sequential]`. `claim` is the severity, if the scenario has one, and `place` the table that gives
/// it.
SequentialRule read_rule(const Section& keys, const Severity* claim, const Section& place,
                         RuleDefaults defaults);

PowerTotals raw_moments(const Severity& claim);

Job prepare_on_data(const Section& root);
Job prepare_on_model(const Section& root);

}  // namespace cramer
