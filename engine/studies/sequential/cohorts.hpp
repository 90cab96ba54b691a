#pragma once

#include "studies/sequential/rule.hpp"

namespace cramer {

struct CohortSpec {
  SequentialRule rule;
  Severity claim;
  double frequency = 0;
  std::vector<double> frequencies;
  std::uint64_t repeat_periods = 0;
  Effort effort;
  bool error_rates = true;

  /// η² for each claim a period.
  [[nodiscard]] double eta_squared() const {
    return square(mean(claim)) / limited_moment(claim, 2, infinity);
  }
};

/// How many cohorts, in one period,
struct PeriodSums {
  double full = 0;     ///< got full credibility,
  double partial = 0;  ///< got partial credibility,
  double granted = 0;  ///< and first passed the repeated test.
};

/// Cohorts at one frequency. The tally has `PeriodSums` for each period.
class Cohorts {
 public:
  explicit Cohorts(const CohortSpec& spec);

  Tally run(double frequency, Scheduler& scheduler) const;

  /// The target applies to the likelier of the two decisions.
  [[nodiscard]] double growth_needed(const Tally& tally) const;

 private:
  struct Cohort {
    PowerTotals totals{};
    bool decided = false;
    bool granted = false;  ///< By the repeated test.
  };

  void simulate(const Block& block, double frequency, const kernels::Sampler& counts) const;
  void judge(Cohort& cohort, std::uint64_t period, std::span<double> sums) const;

  const CohortSpec& spec_;
  const SequentialRule& rule_;
  kernels::Sampler claims_;
  bool estimated_;
  double true_variance_;
  double null_eta_;
  double z_alpha_;
  double centre_ = 0;
  std::vector<Boundaries> boundaries_;
};

struct CohortSummary {
  Estimate full;
  Estimate partial;
  Estimate undecided;
  Estimate periods;  ///< An undecided cohort counts with `max_periods`.
  Estimate repeated;

  explicit CohortSummary(const Tally& tally);
};

}  // namespace cramer
