#pragma once

#include "inference/likelihood.hpp"
#include "inference/test_result.hpp"
#include "simulate/tallies/replications.hpp"
#include "studies/common/findings.hpp"

// Rows of the tables `estimates`, `tests`, `ranking` and `scenario_lines`, which the studies of data share.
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

}  // namespace cramer
