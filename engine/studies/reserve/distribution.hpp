#pragma once

#include <string_view>
#include <vector>

#include "analytic/years/rare_year.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// Development beyond the triangle, as a known factor on the ultimate.
struct TailFactor {
  double factor = 1;
  double latest = 0;  ///< The amount so far, of the origins in question.

  [[nodiscard]] double operator()(double reserve) const { return factor * reserve + (factor - 1) * latest; }
  [[nodiscard]] Estimate operator()(const Estimate& reserve) const {
    return {(*this)(reserve.value), factor * reserve.std_error, (*this)(reserve.ci_low),
            (*this)(reserve.ci_high)};
  }
};

/// What is asked of a simulation of the future claims.
struct ReserveQuestions {
  std::vector<double> levels;
  TailFactor tail;
  Simulation simulation;
};

/// The simulated future claims of all origins. The first sums of a tally are `ErrorSums` about the centre.
class ReserveSample {
 public:
  /// Runs a batch that has one histogram, with the target of precision that was asked for.
  ReserveSample(Batch batch, double centre, const ReserveQuestions& questions, Scheduler& scheduler,
                Findings& findings);

  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] double worst() const { return sample_.order_statistic(sample_.size()) - centre_; }

  /// Without the tail factor.
  [[nodiscard]] Estimate mean() const;
  [[nodiscard]] Estimate deviation() const;

  /// The mean, the deviation, VaR and TVaR, and the percentiles in `table`. `rare` is the outcome that so
  /// many paths may lack.
  void report(std::string_view model, std::string_view table, const RareYear& rare, Findings& findings) const;

  /// For a law whose mean, the centre, lies in outcomes that no sample holds. Its moments are given in closed
  /// form, and a TVaR is what that mean leaves over the sample's limited mean.
  void report_from_moments(std::string_view model, std::string_view table, double deviation,
                           Findings& findings) const;

 private:
  void report_level(std::string_view model, double level, const Estimate& beyond, Findings& findings) const;
  void report_percentiles(std::string_view model, std::string_view table, Findings& findings) const;

  const ReserveQuestions& questions_;
  double centre_;
  Tally tally_;
  SampleTail sample_;
};

}  // namespace cramer
