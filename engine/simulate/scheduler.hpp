#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/draws.hpp"
#include "simulate/histogram.hpp"
#include "simulate/journal.hpp"
#include "simulate/ranks.hpp"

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

/// A simulation, as the scheduler sees it. `simulate` may change nothing but its block's sums and histograms:
/// a block may run on another rank, or have run before a checkpoint.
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

/// Runs batches block by block on all threads and ranks. Block sums are added in a binary tree over block
/// numbers, and `enough` is asked only at fixed path counts, so a tally does not depend on threads or timing.
class Scheduler {
 public:
  /// How the run deals with the world outside.
  struct Control {
    Ranks ranks{};
    Journal journal{};                           ///< Of the run to resume.
    std::function<void(const Journal&)> save{};  ///< Called on the first rank, at intervals and on stopping.
    double save_every = 60;                      ///< Seconds.
    std::function<bool()> stop{};
    std::function<void(double)> progress{};  ///< Told the share of the expected work that is done.
  };

  /// Thrown if a stopped study takes too long to end.
  struct Interrupted {};

  Scheduler(kernels::Simd simd, Control control) : simd_(std::move(simd)), control_(std::move(control)) {}
  explicit Scheduler(kernels::Simd simd) : simd_(std::move(simd)) {}

  [[nodiscard]] std::size_t ranks() const { return control_.ranks.count(); }

  /// Once stopped, the scheduler ends the current batch early and gives each later one a few blocks, so that
  /// the study can report what it has.
  [[nodiscard]] bool interrupted() const { return interrupted_; }

  [[nodiscard]] const kernels::Simd& simd() const { return simd_; }

  /// Announces the work (paths times work a path) of the batches to come.
  void expect(double work);

  Tally run(const Batch& batch);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::uint64_t wishes(Clock::time_point round_start) const;

  kernels::Simd simd_;
  Control control_;
  Clock::time_point saved_ = Clock::now();
  std::uint64_t batches_ = 0;
  bool interrupted_ = false;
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
