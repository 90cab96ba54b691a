#include "studies/common/simulated_p.hpp"

#include <cmath>

namespace cramer {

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
