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

/// With its hypothesis in words. An undefined test gets a note.
void add_test(Findings& findings, std::string_view test, const TestResult& result, const Row& more = {});

/// A model that competes with others for the same data.
struct Contender {
  std::string_view model;
  int parameters;
  double log_likelihood;
  std::string_view status;
  double simulated_p_value = not_a_number;  ///< Of its goodness of fit.

  [[nodiscard]] double aic() const { return 2 * (parameters - log_likelihood); }
};

/// The table `ranking`, by AIC. Those without a likelihood are left out. Returns the others, best first.
std::vector<Contender> report_ranking(Findings& findings, std::vector<Contender> contenders);

/// Text to paste into a scenario.
void add_scenario_line(Findings& findings, std::string_view model, std::string_view text);

/// `{ family = "...", key = value, ... }`. Keys such as "shapes 1" and "shapes 2" become one list.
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
