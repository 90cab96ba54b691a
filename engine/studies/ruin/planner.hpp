#pragma once

#include <map>
#include <optional>

#include "analytic/ruin/lundberg.hpp"
#include "simulate/ruin/ruin_estimate.hpp"
#include "studies/common/study.hpp"

namespace cramer {

inline constexpr double max_claims_per_path = 1e8;

/// Why a method cannot be used.
struct Obstacle {
  std::string cause;
  std::string remedy;
};

/// For paths beyond `max_claims_per_path`.
Obstacle too_many_claims(double claims, std::string remedy);

/// Knows which estimators apply to each cell, picks among them, and runs them.
class RuinPlanner {
 public:
  RuinPlanner(ClaimProcess process, std::vector<RuinCell> cells, Simulation simulation);

  /// True if every cell can be estimated as the scenario asks.
  [[nodiscard]] bool feasible() const;

  /// Throws an `InputError` that says why not.
  void validate(const Section& root) const;

  /// One estimate for each cell. Those that an interrupted run does not reach have a probability of NaN.
  [[nodiscard]] std::vector<RuinEstimate> estimate(Scheduler& scheduler) const;

  [[nodiscard]] const std::vector<RuinCell>& cells() const { return cells_; }
  [[nodiscard]] const LundbergTheory& theory(const RuinCell& cell) const;

 private:
  /// Cells that one batch of paths answers.
  struct Group {
    RuinMethod method;
    std::vector<std::size_t> cells;
    double work_per_path = 0;
  };

  /// Each cell's method; empty for a cell that is left out.
  using Assignment = std::vector<std::optional<RuinMethod>>;
  using Tilts = std::vector<std::optional<Tilt>>;

  [[nodiscard]] std::optional<Obstacle> obstacle(const RuinCell& cell, RuinMethod method) const;
  [[nodiscard]] std::optional<Obstacle> tilting_obstacle(const RuinCell& cell) const;
  [[nodiscard]] double expected_claims(const RuinCell& cell, RuinMethod method) const;
  [[nodiscard]] bool feasible(const RuinCell& cell) const;
  [[nodiscard]] std::optional<Tilt> tilt(const RuinCell& cell) const;
  [[nodiscard]] std::optional<double> known_outcome(const RuinCell& cell) const;
  [[nodiscard]] std::vector<Group> group(const Assignment& methods, const Tilts& tilts) const;
  [[nodiscard]] std::vector<RuinEstimate> run(Scheduler& scheduler, const Assignment& methods,
                                              const Tilts& tilts, bool pilot) const;
  std::vector<RuinEstimate> choose(Scheduler& scheduler, Assignment& methods, const Tilts& tilts) const;
  void shorten_crude_paths(Scheduler& scheduler, Assignment& methods, const Tilts& tilts,
                           const std::vector<RuinEstimate>& crude) const;

  ClaimProcess process_;
  std::vector<RuinCell> cells_;
  Simulation simulation_;
  std::optional<RuinMethod> requested_;
  std::map<std::pair<double, double>, LundbergTheory> theories_;
};

/// "u = 30, t = 200, M = 1.08".
std::string label(const RuinCell& cell);

}  // namespace cramer
