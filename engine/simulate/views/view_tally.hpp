#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "execution/scheduler.hpp"
#include "kernels/years/years.hpp"
#include "simulate/tallies/quantile_windows.hpp"
#include "simulate/views/view_sample.hpp"

namespace cramer {

/// What will be asked of the samples, so that the histograms can leave out the rest.
struct WantedLevels {
  std::vector<double> quantiles;  ///< Of annual and of largest losses.
  std::vector<double> tails;      ///< Of VaR and TVaR.
  bool line_shares = false;       ///< The TVaRs are shared out among the lines.
  bool remainders = false;        ///< Each layer has the VaRs of the gross loss less its own.
  bool whole = false;             ///< The annual losses are kept at all levels, for prices.
};

/// The gross loss less a part of it. What is left of two amounts that should be equal is 0.
inline double remainder_of(double gross, double part) {
  return gross - part > 1e-13 * gross ? gross - part : 0;
}

/// How one view is tallied, in each stage of a run.
class ViewTally {
 public:
  static std::size_t sums();

  /// With `gross`, the view's remainder of that view is tallied too. It must come later in the order of
  /// views.
  ViewTally(std::size_t view, const ViewModel& model, bool has_joint_claims,
            std::optional<std::size_t> gross);

  /// A pilot tells where to centre the sums, and how much the histograms can leave out.
  void learn(const ViewSample& pilot, const WantedLevels& levels);
  /// Appends the view's histograms.
  void prepare(double years, const ViewSample* pilot, bool exact, std::vector<Histogram>& histograms);

  /// Overwrites the view's columns.
  void add(const Block& block, const kernels::YearLosses& losses) const;

  [[nodiscard]] LossMoments moments(const Tally& tally) const;
  [[nodiscard]] ViewSample sample(const Tally& tally) const;

 private:
  /// A loss whose quantiles are wanted.
  struct Curve {
    QuantileWindows windows;
    double greatest;
    std::size_t histogram = 0;
  };

  std::size_t view_;
  std::size_t gross_;
  bool centred_ = false;
  double shift_ = 0;
  Curve annual_;
  Curve largest_claim_;
  std::optional<Curve> largest_event_;
  std::optional<Curve> remainder_;
};

}  // namespace cramer
