#pragma once

#include <span>

#include "simulate/views/view_sample.hpp"

namespace cramer {

/// How far some cover lowers the VaR and the TVaR of the gross loss at one level. Both are differences
/// between figures of the same years, so their errors come from pairing those years.
class ReliefTally {
 public:
  static std::size_t sums();

  /// What is known of the ceded loss.
  struct Ceded {
    double limit;  ///< No year cedes more,
    double rare;   ///< and a rare one cedes this.
    double moment_limit;
  };

  /// `kept` is the gross loss less the ceded one.
  ReliefTally(double level, const ViewSample& gross, const SampleTail& kept, Ceded ceded);

  /// One year, unless it has no loss.
  void add(double gross, double kept, double ceded, std::span<double> sums) const {
    if (gross > gross_quantile_.value || kept > kept_quantile_.value) add_tail_year(gross, kept, ceded, sums);
  }

  [[nodiscard]] Estimate value_at_risk(std::span<const double> sums) const;
  [[nodiscard]] Estimate tail_value_at_risk(std::span<const double> sums) const;

 private:
  void add_tail_year(double gross, double kept, double ceded, std::span<double> sums) const;
  [[nodiscard]] double gap() const { return gross_quantile_.value - kept_quantile_.value; }

  double level_;
  double years_;
  double design_effect_;
  Ceded ceded_;
  Estimate gross_quantile_;
  Estimate kept_quantile_;
  double binning_;  ///< The most by which it can have moved the two quantiles apart.
};

}  // namespace cramer
