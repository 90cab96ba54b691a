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

/// The sums behind the bias and the mean squared error of an estimator.
struct ErrorSums {
  MeanSums error;
  MeanSums squared_error;

  static ErrorSums of(double error) { return {MeanSums::of(error), MeanSums::of(square(error))}; }
};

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

  struct Sums {
    double extreme = 0;
    double defined = 0;

    /// Of one replication.
    static Sums of(double evidence, double observed);
  };

  SimulatedP() = default;
  SimulatedP(const Sums& sums, double replications);

  [[nodiscard]] Row fields() const;
};

/// `evidence` draws one sample under the hypothesis, and gives the test's evidence in it.
SimulatedP simulate_p(Scheduler& scheduler, const Effort& effort, double work, double observed,
                      const std::function<double(Random&)>& evidence);

}  // namespace cramer
