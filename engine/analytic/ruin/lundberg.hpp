#pragma once

#include <optional>
#include <vector>

#include "model/claim_process.hpp"
#include "model/severities/capped_mgf.hpp"
#include "model/tilt.hpp"

namespace cramer {

/// The exponential theory of ruin under one cover, built on the growth rate κ(r) of E exp(r loss).
/// It applies to Poisson and mixed Poisson sources, and to a single renewal source.
class LundbergTheory {
 public:
  /// A Brownian term adds σ²r²/2 to κ. It needs Poisson arrivals, and some claims.
  LundbergTheory(const ClaimProcess& process, Cover cover, double volatility = 0);

  /// The positive root R of κ. 0 without net profit (Centeno 1997, below equation 8); inf if ruin is
  /// impossible. NaN for a heavy tail, under mixing, or where the root lies beyond the range of doubles.
  [[nodiscard]] double adjustment_coefficient() const { return adjustment_; }

  /// exp(-R u).
  [[nodiscard]] double lundberg_bound(double initial_surplus) const;

  /// The least of exp(-r u + t κ(r)) over r >= R (Centeno 1997, equation 7). NaN unless arrivals are Poisson.
  [[nodiscard]] double gerber_bound(double initial_surplus, double horizon) const;

  /// Its logarithm, which does not underflow.
  [[nodiscard]] double log_gerber_bound(double initial_surplus, double horizon) const;

  /// The tilt that makes ruin by the horizon typical: for Poisson arrivals, the r of Gerber's bound.
  /// Empty where the theory does not apply.
  [[nodiscard]] std::optional<Tilt> tilt(double initial_surplus, double horizon) const;

 private:
  /// κ(r) + r c, its derivative, and the tilted number of claims in one unit of time.
  struct Growth {
    double value = 0;
    double slope = 0;
    double claims = 0;
  };

  struct Source {
    std::vector<CappedMgf> claims;
    double background = 0;
    std::optional<CappedMgf> mixing;

    [[nodiscard]] Mgf event_mgf(double r) const;
  };

  [[nodiscard]] Growth growth(double r) const;
  [[nodiscard]] Growth mixed_growth(double r, double time) const;
  [[nodiscard]] double solve_adjustment() const;
  [[nodiscard]] double best_exponent(double initial_surplus, double horizon) const;
  [[nodiscard]] Tilt mixed_tilt(double initial_surplus, double horizon) const;

  std::vector<Source> sources_;
  std::optional<CappedMgf> wait_;
  double premium_;
  double variance_;  ///< Of the Brownian term, in a unit of time.
  double reach_ = infinity;
  double sampling_reach_ = 0;  ///< Beyond it a tilted sampler ends before the tilted tail does.
  double first_step_ = 0;      ///< A natural size of r.
  double adjustment_ = not_a_number;
  bool applies_ = false;
  bool mixed_;
};

}  // namespace cramer
