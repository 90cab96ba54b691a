#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "model/severities/atoms.hpp"
#include "numerics/constants.hpp"

namespace cramer {

/// A loss from the ground up, and the window through which it was seen.
struct RecordedLoss {
  double amount;
  double threshold = 0;     ///< A smaller loss would not have been recorded.
  double limit = infinity;  ///< A greater one would have been cut to this. NaN if the data do not say.
  bool censored = false;    ///< The loss was at least its amount.
};

/// Losses as a likelihood needs them. Each list ascends.
struct LossSample {
  std::vector<double> exact;
  double floor = 0;  ///< The least threshold.
  std::vector<double> censored{};
  std::vector<double> thresholds{};  ///< Those above the floor.
  std::vector<RecordedLoss> rows{};  ///< Empty if no loss has a limit, or a threshold above the floor.

  static LossSample of(std::vector<RecordedLoss> rows);

  [[nodiscard]] double size() const { return static_cast<double>(exact.size() + censored.size()); }
  [[nodiscard]] bool is_complete() const { return censored.empty() && thresholds.empty(); }
  [[nodiscard]] double largest() const;

  /// The losses strictly above an amount, which becomes their floor if it is the greater.
  [[nodiscard]] LossSample above(double amount) const;

  /// Σ f(loss) - f(threshold) over all losses: how much of the scale f they were watched over.
  template <class Scale>
  [[nodiscard]] double exposure(Scale f) const {
    const double base = f(floor);
    double sum = 0;
    for (const double loss : exact) sum += f(loss) - base;
    for (const double loss : censored) sum += f(loss) - base;
    for (const double threshold : thresholds) sum -= f(threshold) - base;
    return sum;
  }
};

/// The part of ascending losses that lies strictly above the threshold.
std::span<const double> losses_above(std::span<const double> sorted, double threshold);

/// Kaplan and Meier's estimate, with late entry at the thresholds. Entry i is the chance that a loss above
/// the floor reaches `exact[i]`, and the last entry is the chance that it passes them all.
std::vector<double> product_limit(const LossSample& sample);

/// That estimate as a law. What lies beyond the exact losses is put at the largest one recorded.
Atoms observed_law(const LossSample& sample);

// A user knows how many losses are recorded in a year, not how many stay below their thresholds. So what
// follows is for one recorded loss.

/// The exact losses up to an amount. Each has a weight of 1, and its share of the censored losses below it.
std::vector<WeightedValue> recorded_up_to(const LossSample& sample, double amount);

/// The chance that a recorded loss exceeds some amount, with the number of complete losses that would fix it
/// as well.
struct TailShare {
  double share = 1;
  double trials = infinity;
};

/// The trials follow from Greenwood's variance.
TailShare share_above(const LossSample& sample, double amount);

/// The losses above a sample's floor for each one that is recorded. One with the threshold d stands for
/// 1/P(X > d | X > floor) of them.
class Unrecorded {
 public:
  explicit Unrecorded(const LossSample& sample);

  /// `depth` is -ln P(X > x), give or take a constant.
  template <class Depth>
  [[nodiscard]] double factor(const Depth& depth) const {
    double sum = 1;
    for (const auto& [threshold, share] : entries_)
      sum += share * std::expm1(depth(threshold) - depth(floor_));
    return sum;
  }

 private:
  double floor_;
  std::vector<WeightedValue> entries_;  ///< Close thresholds are merged.
};

}  // namespace cramer
