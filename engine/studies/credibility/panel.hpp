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

/// A figure for each of the individual, the collective and the credibility premium.
using Premiums = std::array<double, 3>;

struct RatedRisk {
  Premiums premiums;
  double std_error;  ///< Of the credibility premium.
  double factor;     ///< NaN in a regression, which has a matrix of them.
};

/// One for each row of `Regressors::ahead`, or none if the model has no fit.
struct ModelPremiums {
  std::string_view model;
  std::vector<RatedRisk> rows{};
};

struct LinearSpec {
  std::string_view name;
  Regressors regressors;
  bool weighted;
  bool separately;
  std::optional<Structure> given;
};

ModelPremiums report_linear(const RiskPanel& panel, const LinearSpec& spec, const Simulation& simulation,
                            Scheduler& scheduler, Findings& findings);

struct HierarchicalSpec {
  std::string_view name;
  Family family;
  Regressors regressors;
};

ModelPremiums report_hierarchical(const RiskPanel& panel, const HierarchicalSpec& spec,
                                  const Simulation& simulation, Scheduler& scheduler, Findings& findings);

/// The rows `premium` of `estimates`.
void add_premiums(Findings& findings, const RiskPanel& panel, const ModelPremiums& rated);

/// The table `premiums`: the first model that allows for the weights in full, and the others' premiums beside
/// it.
void compare_premiums(Findings& findings, const RiskPanel& panel, std::vector<ModelPremiums> models);

/// The table `errors`. `replicate` gives one simulated panel's mean squared errors, named by `premiums`, or
/// nothing if its fit failed. Returns their means.
std::vector<Estimate> simulate_errors(std::string_view model, const Keys& premiums, const Effort& effort,
                                      double work, Scheduler& scheduler, Findings& findings,
                                      const std::function<Vector(Random&)>& replicate);

}  // namespace cramer
