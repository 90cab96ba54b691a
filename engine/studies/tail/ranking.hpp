#pragma once

#include <string_view>
#include <vector>

#include "studies/tail/analysis.hpp"

namespace cramer {

/// The models' goodness of fit to the losses above each threshold. They were fitted to different losses, so
/// AIC cannot compare them; Anderson and Darling's distance on the same excesses can.
class TailRanking {
 public:
  TailRanking(const TailSpec& spec, Scheduler& scheduler) : spec_(spec), scheduler_(scheduler) {}

  /// A law that was fitted to the excesses of one threshold.
  void enter(std::string_view model, const LossSample& excesses, const FittedLaw& law);

  /// One that was fitted to all losses, and competes at every threshold.
  void enter_at_all(std::string_view model, const LossSample& sample, const FittedLaw& law);

  /// The table `goodness_of_fit`.
  void report(Findings& findings);

 private:
  struct Entry {
    double threshold;
    std::string_view model;
    FitTests tests;
  };

  [[nodiscard]] Effort effort_for(const LossSample& sample) const;

  const TailSpec& spec_;
  Scheduler& scheduler_;
  std::vector<Entry> entries_;
};

}  // namespace cramer
