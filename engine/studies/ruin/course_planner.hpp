#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "simulate/courses/course_ruin.hpp"
#include "studies/common/study.hpp"
#include "studies/ruin/planner.hpp"

namespace cramer {

/// Chooses how one cedant's courses are drawn, and runs them.
class CoursePlanner {
 public:
  /// It refers to both.
  CoursePlanner(const Cedant& cedant, const Simulation& simulation);
  CoursePlanner(const CoursePlanner&) = delete;
  CoursePlanner& operator=(const CoursePlanner&) = delete;

  /// The probability of ruin, if it needs no simulation.
  [[nodiscard]] std::optional<double> known_outcome(double initial_surplus, double horizon) const;
  /// Why courses cannot give it.
  [[nodiscard]] std::optional<Obstacle> obstacle(double initial_surplus, double horizon) const;
  /// Why they cannot be leaned.
  [[nodiscard]] std::optional<Obstacle> leaning_obstacle() const;

  /// One estimate for each cell. It stays NaN where there is an obstacle, or if a stop comes first.
  void estimate(Scheduler& scheduler, std::span<const RuinCell> cells,
                std::span<RuinEstimate> estimates) const;

  /// A law for courses, and the unit of their weights.
  struct Plan {
    CourseLaw law;
    double log_scale;
  };
  /// The best one for a cell, as pilots find it.
  [[nodiscard]] Plan plan(Scheduler& scheduler, const RuinCell& cell) const;
  /// The true law up to a finite horizon. It goes by whole years where it can, unless `by_event`.
  [[nodiscard]] CourseLaw crude_law(double horizon, bool by_event = false) const;
  /// The one for some aims, the last of which is the rarest.
  [[nodiscard]] CourseLaw law_for(std::span<const Aim> aims, double horizon) const;

  [[nodiscard]] Effort effort(CoursePurpose purpose) const;
  /// On streams of its own for each round.
  [[nodiscard]] Effort pilot(std::uint64_t round) const;
  [[nodiscard]] const Cedant& cedant() const { return sketch_.cedant(); }
  [[nodiscard]] const RiskSketch& sketch() const { return sketch_; }
  [[nodiscard]] const Simulation& simulation() const { return simulation_; }

 private:
  [[nodiscard]] std::optional<Obstacle> ultimate_obstacle(double initial_surplus) const;
  [[nodiscard]] bool goes_by_years(double horizon) const;
  [[nodiscard]] bool prefers_crude(double probability, double horizon, double sharing) const;
  [[nodiscard]] Plan leaned_plan(Scheduler& scheduler, const RuinCell& cell, Aim aim) const;
  [[nodiscard]] std::vector<std::size_t> common_cells(Scheduler& scheduler, std::span<const RuinCell> cells,
                                                      std::vector<std::size_t> open) const;

  RiskSketch sketch_;
  const Simulation& simulation_;
  mutable std::shared_ptr<const YearCosts> years_;  ///< Made when it is first needed.
};

/// How long nearly all ruins take, given their mean time. A bad year can come late, so it is at least five.
double span_of(const RuinEstimate& estimate, double horizon, double fallback);

}  // namespace cramer
