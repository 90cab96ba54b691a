#pragma once

#include <optional>

#include "inference/credibility/credibility.hpp"
#include "inference/regression/glm.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// The rows with a positive weight.
struct RiskPanel {
  std::vector<std::string> names;
  std::vector<std::size_t> risks;
  Vector values;
  Vector weights;
  Vector periods_ahead;  ///< Those to predict.
};

/// A design for the panel, and for the premiums: one row for each risk and period ahead, risk after risk.
struct Regressors {
  Design observed{0};
  std::vector<Vector> ahead;
};

struct LinearSpec {
  std::string_view name;
  Regressors regressors;
  bool weighted;
  bool separately;
  std::optional<Structure> given;
};

void report_linear(const RiskPanel& panel, const LinearSpec& spec, const Simulation& simulation,
                   Scheduler& scheduler, Findings& findings);

struct HierarchicalSpec {
  std::string_view name;
  Family family;
  Regressors regressors;
};

void report_hierarchical(const RiskPanel& panel, const HierarchicalSpec& spec, const Simulation& simulation,
                         Scheduler& scheduler, Findings& findings);

/// A figure for each of the individual, the collective and the credibility premium.
using Premiums = std::array<double, 3>;

/// `index` is that of the row of `Regressors::ahead`. The error is that of the credibility premium.
void add_premiums(Findings& findings, const RiskPanel& panel, std::string_view model, std::size_t index,
                  const Premiums& premiums, double error);

/// The table `errors`. `replicate` gives one simulated panel's mean squared errors, named by `premiums`, or
/// nothing if its fit failed. Returns their means.
std::vector<Estimate> simulate_errors(std::string_view model, const Keys& premiums, const Effort& effort,
                                      double work, Scheduler& scheduler, Findings& findings,
                                      const std::function<Vector(Random&)>& replicate);

}  // namespace cramer
