#pragma once

#include <span>
#include <vector>

#include "studies/ruin/course_planner.hpp"

namespace cramer {

/// The capital for one probability of ruin.
struct Capital {
  Estimate value;
  RuinEstimate ruin;  ///< The estimate of ruin next to it.
};

/// That for each of some probabilities up to one horizon, and the curve from which they were read.
struct Capitals {
  std::vector<Capital> capitals;
  std::vector<double> levels;
  std::vector<RuinEstimate> curve;
};

/// True if too few paths carry an estimate for the curve to be read there.
inline bool is_thin(const RuinEstimate& estimate) {
  return estimate.few_weights || estimate.effective_ruins < 20;
}

/// Why they cannot be found.
std::optional<Obstacle> capital_obstacle(const CoursePlanner& planner, double least_target, double horizon);

/// Pilots find where the curve of ruin meets each probability, and one set of courses then follows it there.
Capitals find_capitals(Scheduler& scheduler, const CoursePlanner& planner,
                       std::span<const double> probabilities, double horizon);

}  // namespace cramer
