#pragma once

#include "analytic/years/sum_law.hpp"
#include "analytic/years/view_payments.hpp"
#include "model/distortion.hpp"

namespace cramer {

/// The deterministic figures of one view. Lattices are kept between calls, so an object serves one thread.
class ViewLaw {
 public:
  /// `budget` is in operations, for each range that a question needs.
  ViewLaw(const Portfolio& portfolio, const Programme& programme, ViewFormula formula, double budget);

  /// E L and E L² for L = (loss - deductible)+.
  Numeric excess_mean(double deductible = 0);
  Numeric excess_second_moment(double deductible = 0);
  Numeric deviation();
  /// P(loss > amount) and P(loss >= amount).
  Numeric chance_above(double amount);
  Numeric chance_of_reaching(double amount);
  Numeric value_at_risk(double level);
  Numeric tail_value_at_risk(double level);

  /// A distortion price that is finite.
  Numeric price(const Distortion& distortion);
  /// The quantiles of the year's largest claim and largest event, unless annual terms shape them.
  [[nodiscard]] Numeric largest_claim_quantile(double level) const;
  [[nodiscard]] Numeric largest_event_quantile(double level) const;
  /// The expected reinstatement premiums of the layer that this view is, in units of its initial premium.
  Numeric reinstatements(const Layer& layer);

  [[nodiscard]] const ViewFormula& formula() const { return formula_; }
  /// The law of what the formula's annual terms act on.
  [[nodiscard]] SumLaw& sum() { return sum_; }
  /// A moment or a chance, with the error of any tabulated law.
  [[nodiscard]] Numeric with_table_error(Numeric figure) const;

 private:
  [[nodiscard]] Numeric largest_quantile(const PaymentStreams& payments, bool tabulated, double level) const;

  ViewFormula formula_;
  ViewPayments payments_;
  bool has_shocks_;
  SumLaw sum_;
};

}  // namespace cramer
