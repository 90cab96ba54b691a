#pragma once

#include <cstdint>

#include "numerics/constants.hpp"

// Sequential testing for full credibility (Baron and Xu).
namespace cramer {

/// Sums of the first four powers of losses, or their raw moments.
struct PowerTotals {
  double first = 0;
  double second = 0;
  double third = 0;
  double fourth = 0;

  static PowerTotals of(double loss) {
    return {loss, loss * loss, loss * loss * loss, loss * loss * loss * loss};
  }
};

/// The paper's (2.3) for Poisson counts. It is free of scale and ignores zeros.
double statistic_variance(const PowerTotals& totals);

/// The paper's (2.4), ΣY/√(n ΣY²); 0 before the first loss.
double credibility_statistic(const PowerTotals& totals, double periods);

enum class Decision : std::uint8_t { open, full, partial };

/// The test of c η <= z - δ against c η >= z.
struct SequentialDesign {
  double precision;
  double probability;
  double indifference;
  double alpha;
  double beta;

  /// The values of η at the edges of the two hypotheses.
  [[nodiscard]] double null_eta() const;
  [[nodiscard]] double full_eta() const;

  /// The partial credibility factor c T/z, at most 1.
  [[nodiscard]] double credibility_factor(double statistic) const;
};

/// Partial credibility for a statistic in [lowest, lower], and full credibility in [upper, highest].
struct Boundaries {
  double lower;
  double upper;
  double lowest = -infinity;
  double highest = infinity;

  [[nodiscard]] Decision decide(double statistic) const {
    if (statistic >= upper && statistic <= highest) return Decision::full;
    return statistic <= lower && statistic >= lowest ? Decision::partial : Decision::open;
  }
};

/// Wald's boundaries for a normal statistic of variance `variance / periods`.
Boundaries wald_boundaries(const SequentialDesign& design, double variance, double periods);

/// Those of section 3.3, which integrates over the lognormal's σ², with the logarithm that the paper omits.
/// The ratio is bounded, so early on nothing decides, and later only a statistic close enough does.
Boundaries lognormal_boundaries(const SequentialDesign& design, double periods);

}  // namespace cramer
