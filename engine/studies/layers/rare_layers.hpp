#pragma once

#include <map>
#include <memory>

#include "studies/layers/pricing.hpp"

namespace cramer {

/// Finds the layers that plain years would serve badly, and gives them tilted years.
class RareLayers {
 public:
  /// It refers to all three.
  RareLayers(const Pricing& pricing, const YearModel& model, const std::vector<ViewModel>& views)
      : pricing_(pricing), model_(model), views_(views) {}

  /// From a pilot: true if tilted years will meet the view's precision target, so that plain years need not.
  bool takes_over(std::size_t view, const ViewSample& pilot);

  /// By view, after the plain years.
  std::map<std::size_t, RareSample> sample(const std::vector<ViewSample>& plain, Scheduler& scheduler);

 private:
  /// Null unless tilting applies and pays.
  const RareLayer* tilted(std::size_t view, const ViewSample& plain, double most_chance);

  const Pricing& pricing_;
  const YearModel& model_;
  const std::vector<ViewModel>& views_;
  std::map<std::size_t, std::unique_ptr<RareLayer>> layers_;  ///< Those that have been looked into.
};

/// Puts the figures of tilted years in place of those of plain ones, and returns their checks.
std::vector<Check> use_tilted_years(const Pricing& pricing, const RareSample& sample, ViewFigures& figures,
                                    const ViewLimits& limits, Findings& findings);

}  // namespace cramer
