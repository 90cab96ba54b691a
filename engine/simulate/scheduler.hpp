#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/draws.hpp"
#include "simulate/histogram.hpp"

namespace cramer {

using kernels::PathRange;
using kernels::StreamKey;

/// What a number of paths add up to.
struct Tally {
  std::uint64_t paths = 0;
  std::vector<double> sums;
  std::vector<Histogram> histograms;
};

/// What one block of paths works with.
struct Block {
  const kernels::Simd& simd;
  PathRange range;
  std::span<double> sums;           ///< The block's own, starting at 0.
  std::span<Histogram> histograms;  ///< Its thread's: their contents do not depend on the order of adding.
};

/// A simulation, as the scheduler sees it.
struct Batch {
  StreamKey key{0};
  std::uint64_t paths = 0;
  double work_per_path = 1;  ///< In claims, or the like. It sets the block size and the pace of progress.
  std::size_t sums = 0;
  std::function<void(const Block&)> simulate;
  std::function<bool(const Tally&)> enough;  ///< Optional: ends the batch early. It is shown the sums only.
  std::size_t histograms = 0;
  double least_block = 32;  ///< Enough paths to fill the lanes.
};

/// Runs batches block by block on all threads. Block sums are added in a binary tree over block numbers, and
/// `enough` is asked only at fixed path counts, so a tally does not depend on threads or timing.
class Scheduler {
 public:
  /// Told the share of the expected work that is done.
  using Progress = std::function<void(double)>;

  explicit Scheduler(kernels::Simd simd, Progress progress = {})
      : simd_(std::move(simd)), progress_(std::move(progress)) {}

  [[nodiscard]] const kernels::Simd& simd() const { return simd_; }

  /// Announces the work (paths times work a path) of the batches to come.
  void expect(double work);

  Tally run(const Batch& batch);

 private:
  kernels::Simd simd_;
  Progress progress_;
  double expected_ = 0;
  double done_ = 0;
};

/// How much to spend on a simulation.
struct Effort {
  StreamKey key{1};
  std::uint64_t paths = 1'000'000;
  double relative_error = 0;  ///< 0 spends all paths.
};

}  // namespace cramer
