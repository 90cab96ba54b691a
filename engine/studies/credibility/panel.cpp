#include "studies/credibility/panel.hpp"

#include <fmt/format.h>

namespace cramer {

void add_premiums(Findings& findings, const RiskPanel& panel, std::string_view model, std::size_t index,
                  const Premiums& premiums, double error) {
  const std::size_t periods = panel.periods_ahead.size();
  add_estimate(findings, model, {"premium", premiums[2], error},
               {{"risk", panel.names[index / periods]},
                {"period", panel.periods_ahead[index % periods]},
                {"individual", premiums[0]},
                {"collective", premiums[1]}});
}

std::vector<Estimate> simulate_errors(std::string_view model, const Keys& premiums, const Effort& effort,
                                      double work, Scheduler& scheduler, Findings& findings,
                                      const std::function<Vector(Random&)>& replicate) {
  scheduler.expect(static_cast<double>(effort.paths) * work, fmt::format("simulating {}", model));
  const Tally tally =
      run_replications(scheduler, {effort, work, sums_in<MeanSums> * premiums.size() + 1, 0,
                                   [&](Random& random, std::span<double> sums, std::span<double>) {
                                     const Vector errors = replicate(random);
                                     for (std::size_t k = 0; k < errors.size(); ++k)
                                       add_record(sums, MeanSums::of(errors[k]), k);
                                     sums.back() += errors.empty() ? 0 : 1;
                                   }});
  const double fits = tally.sums.back();
  std::vector<Estimate> means;
  for (const std::string_view premium : premiums) {
    means.push_back(read_record<MeanSums>(tally.sums, means.size()).mean(fits));
    findings.table("errors").add(Row{{"model", model}, {"premium", premium}} + fields(means.back()) +
                                 Row{{"failed_fits", tally.paths - static_cast<std::uint64_t>(fits)}});
  }
  if (std::isnan(means.front().value))
    findings.note("individual",
                  "A risk has no individual premium if it has fewer periods than coefficients, or a "
                  "covariate that never changes.",
                  model);
  return means;
}

}  // namespace cramer
