#pragma once

#include "inference/likelihood.hpp"
#include "inference/test_result.hpp"
#include "simulate/tallies/replications.hpp"
#include "studies/common/findings.hpp"

// Rows of the tables `estimates`, `tests` and `scenario_lines`, which the studies of data share.
namespace cramer {

/// `more` holds what else tells rows apart.
void add_estimate(Findings& findings, std::string_view model, const Parameter& parameter,
                  const Row& more = {});

/// A simulated figure, with its interval.
void add_estimate(Findings& findings, std::string_view model, std::string_view quantity,
                  const Estimate& estimate, const Row& more = {});

/// A replication's value goes into two sums, from which `mean_of` gives its mean.
inline void add_moments(std::span<double> sums, std::size_t figure, double value) {
  sums[2 * figure] += value;
  sums[2 * figure + 1] += square(value);
}

inline Estimate mean_of(std::span<const double> sums, std::size_t figure, double count) {
  return sample_mean(sums[2 * figure], sums[2 * figure + 1], count);
}

/// An undefined test gets a note.
void add_test(Findings& findings, std::string_view test, const TestResult& result, const Row& more = {});

/// Text to paste into a scenario.
void add_scenario_line(Findings& findings, std::string_view model, std::string_view text);

/// `{ family = "...", key = value, ... }`.
std::string inline_table(std::string_view family, std::span<const Parameter> keys);

/// (1 + the replications at least as extreme)/(1 + those in which the statistic is defined).
struct SimulatedP {
  double p_value = not_a_number;
  double std_error = not_a_number;
  double undefined = not_a_number;

  SimulatedP() = default;
  SimulatedP(double extreme, double defined, double replications);

  /// Adds a replication to its two sums.
  static void count(std::span<double> sums, double evidence, double observed);

  [[nodiscard]] Row fields() const;
};

/// `evidence` draws one sample under the hypothesis, and gives the test's evidence in it.
SimulatedP simulate_p(Scheduler& scheduler, const Effort& effort, double work, double observed,
                      const std::function<double(Random&)>& evidence);

}  // namespace cramer
