#pragma once

#include <map>

#include "analytic/years/compound_sum.hpp"
#include "model/treaties/views.hpp"

namespace cramer {

/// The deterministic figures of one view: closed forms where there are any, else lattices of shrinking span.
/// Lattices are kept between calls, so an object serves one thread.
class ViewLaw {
 public:
  /// `budget` is in operations, for each range that a question needs.
  ViewLaw(const Portfolio& portfolio, const ViewFormula& formula, double budget);

  /// E L and E L² for L = (loss - deductible)+.
  Numeric excess_mean(double deductible = 0);
  Numeric excess_second_moment(double deductible = 0);
  Numeric deviation();

  /// P(loss > amount) and P(loss >= amount).
  Numeric chance_above(double amount);
  Numeric chance_of_reaching(double amount);

  Numeric value_at_risk(double level);
  Numeric tail_value_at_risk(double level);

  /// The quantile of the year's largest payment, unless annual terms shape it.
  [[nodiscard]] Numeric largest_claim_quantile(double level) const;

  /// The expected reinstatement premiums of the layer that this view is, in units of its initial premium.
  /// `premium` is that of the formula.
  Numeric reinstatements(const Layer& layer, const Ramp& premium);

 private:
  /// A figure from one lattice, and the part of its error that refinement does not show.
  struct Reading {
    double value;
    double noise;
  };
  using Question = std::function<Reading(const LatticeSum&)>;

  ViewLaw(CompoundSum sum, Ramp annual, double budget)
      : sum_(std::move(sum)), annual_(std::move(annual)), budget_(budget) {}

  [[nodiscard]] double range_for(double x) const;
  const LatticeSum* lattice(double range, double span, double allowance);
  Numeric answer(double x, const Question& question);

  /// A function of E ramp(S) and E ramp(S)².
  Numeric of_moments(const Ramp& ramp, bool needs_second,
                     const std::function<double(double, double)>& figure);
  Numeric chance_beyond(double x, bool inclusive);

  CompoundSum sum_;
  Ramp annual_;
  double budget_;
  std::map<std::pair<double, double>, std::optional<LatticeSum>> lattices_;
};

}  // namespace cramer
