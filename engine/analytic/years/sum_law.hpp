#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "analytic/years/compound_sum.hpp"

namespace cramer {

/// Far below any scale that a scenario may have. Only the tiniest gamma shapes put a quantile here, where
/// squares underflow and no lattice can be built.
inline constexpr double vanishing_amount = 1e-140;

inline Numeric closed_form(double value) { return {value, std::isinf(value) ? 0 : 1e-10 * value}; }

/// The figures of a year's sum S: closed forms where there are any, else lattices of shrinking span. Lattices
/// are kept between calls.
class SumLaw {
 public:
  /// `budget` is in operations, for each range that a question needs.
  SumLaw(CompoundSum sum, double budget) : sum_(std::move(sum)), budget_(budget) {}

  /// A positive function of E f(S) and E f(S)², where f is 0 at 0 and moves on these stretches, up or down.
  Numeric of_moments(std::span<const Ramp::Rise> stretches, bool needs_second,
                     const std::function<double(double, double)>& figure);
  /// The deviation of f(S).
  Numeric deviation(std::span<const Ramp::Rise> stretches);
  /// E min((S - from)+, width), good to a small part of `scale` at least.
  Numeric layer_mean(double from, double width, double scale);
  /// P(S > x), or P(S >= x).
  Numeric chance_beyond(double x, bool inclusive);
  Numeric quantile(double level);

  /// P(S > x) = p, to `tolerance` times √(p (1 - p)). It is for many x at once, which share a few lattices.
  Numeric rough_chance_beyond(double x, double tolerance);
  /// The integral of g(P(f(S) > y)) over y, for a rising g with g(0) = 0. It must be finite.
  Numeric distorted_mean(const Ramp& f, const std::function<double(double)>& g);

  /// Of the claims up to a time within the year, and with less effort.
  [[nodiscard]] SumLaw until(double time) const { return {sum_.until(time), budget_ / 16}; }

 private:
  /// A figure from one lattice, and the part of its error that refinement does not show.
  struct Reading {
    double value;
    double noise;
  };
  using Question = std::function<Reading(const LatticeSum&)>;

  [[nodiscard]] double range_for(double x) const;
  const LatticeSum* lattice(double range, double span, double allowance);
  /// Null unless all payments are multiples of one unit, and a lattice of that is within the budget.
  const LatticeSum* exact_lattice(double range);
  double first_span(double range);
  Numeric answer(double x, const Question& question);

  CompoundSum sum_;
  double budget_;
  std::map<double, double> units_;  ///< By range.
  std::map<std::pair<double, double>, std::optional<LatticeSum>> lattices_;
};

}  // namespace cramer
