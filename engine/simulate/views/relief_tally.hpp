#pragma once

#include <span>

#include "simulate/tallies/quantile_pair.hpp"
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
    if (gross > quantiles_.first().value || kept > quantiles_.second().value)
      add_tail_year(gross, kept, ceded, sums);
  }

  [[nodiscard]] Estimate value_at_risk(std::span<const double> sums) const;
  [[nodiscard]] Estimate tail_value_at_risk(std::span<const double> sums) const;

 private:
  void add_tail_year(double gross, double kept, double ceded, std::span<double> sums) const;

  double level_;
  double years_;
  Ceded ceded_;
  QuantilePair quantiles_;  ///< Of the gross loss, and of what is kept.
};

}  // namespace cramer
