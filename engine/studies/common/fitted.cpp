#include "studies/common/fitted.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "studies/common/hypotheses.hpp"

namespace cramer {

void add_estimate(Findings& findings, std::string_view model, const Parameter& parameter, const Row& more) {
  findings.table("estimates")
      .add(Row{{"model", model},
               {"quantity", parameter.name},
               {"estimate", parameter.value},
               {"std_error", parameter.std_error}} +
           more);
}

void add_estimate(Findings& findings, std::string_view model, std::string_view quantity,
                  const Estimate& estimate, const Row& more) {
  findings.table("estimates").add(Row{{"model", model}, {"quantity", quantity}} + fields(estimate) + more);
}

void add_test(Findings& findings, std::string_view test, const TestResult& result, const Row& more) {
  findings.table("tests").add(
      Row{{"test", test}, {"statistic", result.statistic}, {"df", result.df}, {"p_value", result.p_value}} +
      more + Row{{"hypothesis", hypothesis_of(test)}});
  if (!result.defined())
    findings.note(
        "tests",
        "A test has no p-value if a fit that it needs failed, or it has no variance or no degree of freedom.",
        test);
}

std::vector<Contender> report_ranking(Findings& findings, std::vector<Contender> contenders) {
  std::erase_if(contenders, [](const Contender& own) { return !std::isfinite(own.log_likelihood); });
  // Models that are one law keep one order, whatever the rounding.
  for (auto first = contenders.begin(); first != contenders.end(); ++first) {
    auto best = first;
    for (auto other = first; other != contenders.end(); ++other)
      best = other->aic() < best->aic() - 1e-5 ? other : best;
    std::rotate(first, best, best + 1);
  }
  std::int64_t rank = 0;
  for (const Contender& own : contenders) {
    findings.table("ranking").add({{"rank", ++rank},
                                   {"model", own.model},
                                   {"parameters", own.parameters},
                                   {"log_likelihood", own.log_likelihood},
                                   {"aic", own.aic()},
                                   {"aic_above_best", std::max(own.aic() - contenders.front().aic(), 0.0)},
                                   {"simulated_p_value", own.simulated_p_value},
                                   {"status", own.status}});
  }
  return contenders;
}

void add_scenario_line(Findings& findings, std::string_view model, std::string_view text) {
  findings.table("scenario_lines").add({{"model", model}, {"text", text}});
}

std::string inline_table(std::string_view family, std::span<const Parameter> keys) {
  std::string text = fmt::format("{{ family = \"{}\"", family);
  std::string_view list;
  for (const Parameter& key : keys) {
    const std::string_view name = std::string_view(key.name).substr(0, key.name.find(' '));
    if (name == key.name) {
      text += fmt::format(", {} = {:.9g}", name, key.value);
    } else if (name == std::exchange(list, name)) {
      text.insert(text.size() - 1, fmt::format(", {:.9g}", key.value));
    } else {
      text += fmt::format(", {} = [{:.9g}]", name, key.value);
    }
  }
  return text + " }";
}

}  // namespace cramer
