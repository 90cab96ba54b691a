#pragma once

#include <fmt/format.h>

#include "studies/counts/analysis.hpp"

namespace cramer {

struct DescribedFit {
  std::vector<Parameter> parameters;
  std::vector<Interval> intervals;  ///< Of the first few.
  FitRemark remark;
};

/// A model's parameters, log-likelihood and AIC, each with the fit's status. Returns it with that status.
Contender report_fit(Findings& findings, Contender model, DescribedFit fit);

template <class Fit>
struct ReportedFit {
  Fit fit;
  std::vector<Parameter> parameters;
  Contender contender;
};

/// Fits a model of one count, or of two, and reports that fit.
template <class Model, class Experience>
auto fit_and_report(const Model& model, const Experience& experience, Findings& findings) {
  begin_stage(fmt::format("fitting {}", model.name));
  auto fit = fit_experience(model, experience);
  std::vector<Parameter> parameters = describe_fit(model, fit, experience);
  const Contender contender = report_fit(
      findings,
      {model.name, model.parameters, fit.law ? log_likelihood(*fit.law, experience) : not_a_number, {}},
      {parameters, intervals_of(model, parameters, experience), fit.remark});
  return ReportedFit<decltype(fit)>{std::move(fit), std::move(parameters), contender};
}

}  // namespace cramer
