#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "execution/histogram.hpp"
#include "execution/journal.hpp"
#include "execution/ranks.hpp"
#include "kernels/sampling/draws.hpp"
#include "monitor/monitor.hpp"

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

/// From the sums so far, the factor by which the paths must grow to meet a precision: at most 1 once they do,
/// and infinite while they cannot tell.
using PrecisionTarget = std::function<double(const Tally&)>;

/// A target is first tested at this many paths, when standard errors have settled, then after each further
/// quarter.
inline constexpr std::uint64_t first_target_test = 16384;

/// A simulation, as the scheduler sees it. `simulate` may change nothing but its block's sums and histograms:
/// a block may run on another rank, or have run before a checkpoint.
struct Batch {
  StreamKey key{0};
  std::uint64_t paths = 0;
  double work_per_path = 1;  ///< In claims, or the like. It sets the block size and the pace of progress.
  std::size_t sums = 0;
  std::function<void(const Block&)> simulate;
  PrecisionTarget target;               ///< Optional: ends the batch early.
  std::vector<Histogram> histograms{};  ///< Empty ones, as each thread starts with them.
  double least_block = 32;  ///< Enough paths to fill the lanes, or a group that is drawn together.
};

struct RoundVerdict;

/// Runs batches block by block on all threads and ranks. Block sums are added in a binary tree over block
/// numbers, and a target is tested only at fixed path counts, so a tally does not depend on threads or
/// timing.
class Scheduler {
 public:
  /// How the run deals with the world outside.
  struct Control {
    Ranks ranks{};
    Journal journal{};                           ///< Of the run to resume.
    std::function<void(const Journal&)> save{};  ///< Called on the first rank, at intervals and on stopping.
    double save_every = 60;                      ///< Seconds.
    Monitor* monitor = nullptr;
  };

  Scheduler(kernels::Simd simd, Control control) : simd_(std::move(simd)), control_(std::move(control)) {}
  explicit Scheduler(kernels::Simd simd) : simd_(std::move(simd)) {}

  [[nodiscard]] std::size_t ranks() const { return control_.ranks.count(); }

  [[nodiscard]] Monitor* monitor() const { return control_.monitor; }

  /// Once stopped, the scheduler ends the current batch early and gives each later one a few blocks, so that
  /// the study can report what it has. When the time for that is up, `run` throws `Interrupted`.
  [[nodiscard]] bool interrupted() const { return interrupted_; }

  [[nodiscard]] const kernels::Simd& simd() const { return simd_; }

  /// Begins a stage with the work (paths times work a path) of the batches to come. A batch beyond those is a
  /// stage by itself.
  void expect(double work, std::string stage = "simulating");

  Tally run(const Batch& batch);

  /// Runs work that a stop may cut short, and says whether it ended. If not, the study reports what it has,
  /// and no further batch runs.
  bool attempt(const std::function<void()>& work);

  /// All that has been simulated, if the run keeps checkpoints.
  [[nodiscard]] const Journal& journal() const { return control_.journal; }

 private:
  using Clock = std::chrono::steady_clock;

  void save_checkpoint();

  /// The blocks with which a batch begins: one for each thread.
  std::uint64_t first_round();
  [[nodiscard]] RoundVerdict judge_round(Clock::time_point start, std::uint64_t own_blocks) const;

  kernels::Simd simd_;
  Control control_;
  Clock::time_point saved_ = Clock::now();
  std::uint64_t batches_ = 0;
  std::uint64_t first_round_ = 0;
  bool interrupted_ = false;
  bool cut_short_ = false;
  double announced_ = 0;  ///< The work of the stage's batches that have not begun.
};

/// How much to spend on a simulation.
struct Effort {
  StreamKey key{1};
  std::uint64_t paths = 1'000'000;
  double relative_error = 0;  ///< 0 spends all paths.
};

}  // namespace cramer
