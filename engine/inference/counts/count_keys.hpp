#pragma once

#include <algorithm>
#include <iterator>
#include <span>
#include <vector>

#include "inference/counts/exposed.hpp"
#include "inference/summit.hpp"

namespace cramer {

// A fitted count law as the keys of a scenario, with their errors.

/// The family's scenario keys with their standard errors, then any other usual names for its parameters.
/// All are NaN for a fit that failed.
std::vector<Parameter> describe_fit(const CountModel& model, const CountFit& fit,
                                    const CountExperience& experience);

/// The 95% intervals of the scenario keys among those.
std::vector<Interval> intervals_of(const CountModel& model, std::span<const Parameter> parameters,
                                   const CountExperience& experience);

/// The standard errors of an estimator, by the influence of each cell.
template <class Table, class Estimator>
std::vector<double> influence_errors(const std::vector<Exposed<Table>>& experience, Estimator estimator) {
  std::vector<Exposed<Table>> changed = pooled(experience);
  std::vector<double> cells;
  for (auto& group : changed) std::ranges::copy(cells_of(group.table), std::back_inserter(cells));
  const auto of_cells = [&](const std::vector<double>& own) {
    auto cell = own.begin();
    for (auto& group : changed) {
      for (double& policies : cells_of(group.table)) policies = *cell++;
    }
    return estimator(changed);
  };
  return table_errors(of_cells, cells);
}

/// Keys on the scale on which they are searched: a theta as it is, and any other by its logarithm.
class KeyScale {
 public:
  KeyScale(std::span<const Parameter> keys, double least_theta);

  [[nodiscard]] Point place(Point values) const;
  [[nodiscard]] Point values(Point place) const;
  [[nodiscard]] const Box& box() const { return box_; }

  /// By profile likelihood. A key that is fixed to 2%, or that has no likelihood, gets the normal interval on
  /// this scale.
  [[nodiscard]] std::vector<Interval> intervals(const Objective& log_likelihood) const;

 private:
  [[nodiscard]] bool is_theta(std::size_t i) const { return keys_[i].name.starts_with("theta"); }

  std::vector<Parameter> keys_;
  Box box_;
};

}  // namespace cramer
