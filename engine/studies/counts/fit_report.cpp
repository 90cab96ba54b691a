#include "studies/counts/fit_report.hpp"

#include <fmt/format.h>
#include <cctype>

namespace cramer {

Contender report_fit(Findings& findings, Contender model, DescribedFit fit) {
  std::vector<Parameter>& parameters = fit.parameters;
  FitRemark& remark = fit.remark;
  if (remark.empty() && std::isnan(parameters.front().std_error))
    remark = {FitStatus::no_standard_errors,
              "these data hardly tell the parameters apart, as next to a simpler model"};
  for (const Parameter& parameter : parameters) {
    const bool positive = !parameter.name.starts_with("theta");
    if (positive && parameter.std_error > parameter.value) {
      findings.note(
          "std_error",
          "It exceeds the estimate: the data do not fix this parameter, and a simpler model fits as well.",
          fmt::format("{} {}", model.model, parameter.name));
    }
  }
  model.status = name_of(remark.status);
  parameters.insert(parameters.end(), {{"log_likelihood", model.log_likelihood}, {"aic", model.aic()}});
  fit.intervals.resize(parameters.size());
  for (std::size_t i = 0; i < parameters.size(); ++i)
    add_estimate(
        findings, model.model, parameters[i],
        {{"status", model.status}, {"ci_low", fit.intervals[i].low}, {"ci_high", fit.intervals[i].high}});
  if (const std::string text = remark.text(); !text.empty())
    findings.note(model.model,
                  fmt::format("{}{}.", static_cast<char>(std::toupper(text.front())), text.substr(1)));
  return model;
}

}  // namespace cramer
