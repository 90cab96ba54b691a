#pragma once

#include "inference/counts/pair_tests.hpp"
#include "input/scenario/section.hpp"

// The tests on claim counts as the counts and power studies both set them up.
namespace cramer {

/// The keys that tune the tests, in `[counts]` or `[power]`.
struct CountTestOptions {
  int poisson_moments = 1;            ///< Carriere's p,
  int gamma_moments = 1;              ///< q,
  int specified_moments = 3;          ///< and r for moments,
  std::size_t specified_classes = 0;  ///< or for probabilities; 0 leaves it to the expected counts.
  std::size_t last_class = 0;
  std::optional<Frequency> null;

  static Keys keys() {
    return {"poisson_moments",   "gamma_moments", "specified_moments",
            "specified_classes", "last_class",    "null"};
  }
  explicit CountTestOptions(const Section& section);
};

/// A frequency whose table of probabilities is short enough to draw from.
Frequency read_tabled_frequency(const Section& keys);

using CountTest = std::function<TestResult(const CountTable&)>;

/// One of carriere_poisson, carriere_specified, carriere_specified_moments, carriere_gamma,
/// delaporte_likelihood_ratio and overdispersion_score. The specified ones need `options.null`.
CountTest make_count_test(std::string_view name, const CountTestOptions& options, double policies);

/// Pearson's test of a model, fitted anew to each table.
CountTest make_fit_test(const CountModel& model, const CountTestOptions& options);

/// The member of a test's hypothesis that has this mean and, if it can, this variance.
Frequency nearest_null(std::string_view test_or_family, const CountTestOptions& options,
                       CountMoments moments);

/// The probabilities of a dependent pair, as a table that holds all but a negligible part.
PairTable pair_law_table(const Portfolio& law);

/// The product of a table's margins, scaled to probabilities.
PairTable independent_margins(const PairTable& table);

}  // namespace cramer
