#pragma once

#include "kernels/simd.hpp"
#include "simulate/tallies/sample_tail.hpp"

namespace cramer {

/// The stretches of a non-negative loss in which wanted quantiles can lie. Only values inside them go to the
/// histogram, which is the dearest step of a year with few claims; the others are just counted.
class QuantileWindows {
 public:
  static constexpr std::size_t most_gaps = 12;

  /// How many values were
  struct Counts {
    double positive = 0;                      ///< above 0,
    double at_top = 0;                        ///< at the top,
    std::array<double, most_gaps> in_gaps{};  ///< and in each gap between windows.
  };

  struct Stretch {
    double low;
    double high;
  };

  /// Keeps everything. Values from `top` up are one atom, and `atoms` are other values that may well be.
  QuantileWindows(double top, std::vector<double> atoms) : top_(top), atoms_(std::move(atoms)) {}

  /// Holds the quantiles at `levels` and their intervals in any sample at least as large as the pilot, unless
  /// that is 5 standard errors off. The last window is open above, and starts by the level `open_from`.
  void narrow(const SampleTail& pilot, std::vector<double> levels, double open_from);

  /// Holds the whole law, but for one gap of values that are negligible and lie below the quantile at
  /// `level`.
  void keep_whole(const SampleTail& pilot, double level);

  /// An empty histogram for a sample of this size. It holds exactly the atoms that are known or that a pilot
  /// has shown, and the greatest few thousand values; with `exact` and a pilot, all.
  [[nodiscard]] Histogram blank_histogram(double size, const SampleTail* pilot, bool exact) const;

  /// Adds to the histogram. It overwrites the values, whose number is a multiple of 32.
  [[nodiscard]] Counts tally(const kernels::Simd& simd, std::span<double> values, Histogram& histogram) const;

  /// Each gap becomes one wide bucket. No value can exceed `greatest`.
  [[nodiscard]] SampleTail sample(const Counts& counts, const Histogram& histogram, double size,
                                  double greatest) const;

 private:
  static Stretch window_at(const SampleTail& pilot, double level);

  double top_;
  std::vector<double> atoms_;
  double floor_ = 0;
  std::vector<Stretch> gaps_;
};

}  // namespace cramer
