#pragma once

#include <variant>

#include "simulate/tallies/replications.hpp"
#include "studies/common/count_hypotheses.hpp"

namespace cramer {

/// Independent innovations Z, with X(i) = autoregression X(i - 1) + Z(i), all scaled by a factor that grows
/// geometrically from 1 to 1 + trend.
struct SeriesLaw {
  Severity innovation;
  double trend = 0;
  double autoregression = 0;
};

/// What the samples are drawn from.
struct Truth {
  std::string name;
  std::variant<Frequency, PairTable, SeriesLaw> law;
};

Truth read_truth(const Section& given);

/// The tests, by name.
Keys power_tests();

/// The alternative of `Truth::law` that a test needs.
std::size_t kind_for(std::string_view test);

/// A test, and samples of one size to apply it to.
struct Experiment {
  std::function<TestResult(Random&)> run;
  double work;
};

struct ExperimentOptions {
  CountTestOptions tests;
  const CountModel* model;  ///< The one that chi_square fits; null tests the fully given law.
};

/// With `under_null`, samples come from the member of the test's hypothesis that is nearest to the truth.
Experiment make_experiment(std::string_view test, const Truth& truth, bool under_null, double sample_size,
                           const ExperimentOptions& options);

/// False if the test's hypothesis, matched to the truth, has too many classes to tabulate.
bool can_draw_null(std::string_view test, const Truth& truth, const ExperimentOptions& options);

}  // namespace cramer
