#pragma once

#include "kernels/simd.hpp"
#include "simulate/tallies/sample_tail.hpp"

namespace cramer {

/// The stretches of a non-negative loss in which wanted quantiles can lie. Only values inside them go to the
/// histogram, which is the dearest step of a year with few claims; the others are just counted.
class QuantileWindows {
 public:
  static constexpr std::size_t most_gaps = 12;

  /// Values above 0, values at the top, and values in each gap between windows.
  static constexpr std::size_t counts = 2 + most_gaps;

  /// Keeps everything. Values from `top` up are one atom, and `atoms` are other values that may well be.
  QuantileWindows(double top, std::vector<double> atoms) : top_(top), atoms_(std::move(atoms)) {}

  /// Holds the quantiles at `levels` and their intervals in any sample at least as large as the pilot, unless
  /// that is 6 standard errors off. The last window is open above, and starts by the level `open_from`.
  void narrow(const SampleTail& pilot, std::vector<double> levels, double open_from);

  /// An empty histogram for a sample of this size. It holds exactly the atoms that are known or that a pilot
  /// has shown, and the greatest few thousand values.
  [[nodiscard]] Histogram blank_histogram(double size, const SampleTail* pilot) const;

  /// Adds to the `counts` sums and the histogram. It overwrites the values, whose number is a multiple of 32.
  void tally(const kernels::Simd& simd, std::span<double> values, std::span<double> sums,
             Histogram& histogram) const;

  /// Each gap becomes one wide bucket. No value can exceed `greatest`.
  [[nodiscard]] SampleTail sample(std::span<const double> sums, const Histogram& histogram, double size,
                                  double greatest) const;

 private:
  double top_;
  std::vector<double> atoms_;
  double floor_ = 0;
  std::vector<std::array<double, 2>> gaps_;
};

}  // namespace cramer
