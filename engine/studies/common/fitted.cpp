#include "studies/common/fitted.hpp"

#include <fmt/format.h>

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
      more);
  if (!result.defined())
    findings.note(
        "tests",
        "A test has no p-value if a fit that it needs failed, or it has no variance or no degree of freedom.",
        test);
}

void add_scenario_line(Findings& findings, std::string_view model, std::string_view text) {
  findings.table("scenario_lines").add({{"model", model}, {"text", text}});
}

std::string inline_table(std::string_view family, std::span<const Parameter> keys) {
  std::string text = fmt::format("{{ family = \"{}\"", family);
  for (const Parameter& key : keys) text += fmt::format(", {} = {:.9g}", key.name, key.value);
  return text + " }";
}

SimulatedP::SimulatedP(const Sums& sums, double replications)
    : p_value((1 + sums.extreme) / (1 + sums.defined)),
      std_error(std::sqrt(p_value * (1 - p_value) / (1 + sums.defined))),
      undefined(replications - sums.defined) {}

// The slack lets a sample like the observed one count as equally extreme.
SimulatedP::Sums SimulatedP::Sums::of(double evidence, double observed) {
  const double slack = std::isinf(observed) ? 0 : 1e-9 * std::abs(observed);
  return {evidence >= observed - slack ? 1.0 : 0.0, std::isnan(evidence) ? 0.0 : 1.0};
}

Row SimulatedP::fields() const {
  return {{"simulated_p_value", p_value},
          {"simulated_p_value_std_error", std_error},
          {"undefined_replications", undefined}};
}

SimulatedP simulate_p(Scheduler& scheduler, const Effort& effort, double work, double observed,
                      const std::function<double(Random&)>& evidence) {
  if (std::isnan(observed) || effort.paths == 0) return {};
  const auto replicate = [&](Random& random, std::span<double> sums, std::span<double>) {
    add_record(sums, SimulatedP::Sums::of(evidence(random), observed));
  };
  scheduler.expect(static_cast<double>(effort.paths) * work, "simulating a p-value");
  const Tally tally = run_replications(scheduler, {effort, work, sums_in<SimulatedP::Sums>, 0, replicate});
  return {read_record<SimulatedP::Sums>(tally.sums), static_cast<double>(tally.paths)};
}

}  // namespace cramer
