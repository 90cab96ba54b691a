#include "simulate/scheduler.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <bit>
#include <chrono>

#include "simulate/block_tree.hpp"
#include "simulate/parallel.hpp"

namespace cramer {
namespace {

/// A precision target is first tested here, when standard errors have settled, then after each further
/// quarter.
constexpr std::uint64_t first_test = 16384;

/// About a million claims a block, within what fills the lanes and fits the cache.
std::uint64_t block_size(const Batch& batch) {
  return std::bit_floor(
      static_cast<std::uint64_t>(std::clamp(0x1p20 / batch.work_per_path, batch.least_block, 2048.0)));
}

/// Runs the blocks of one batch on this process.
class BlockRunner {
 public:
  BlockRunner(const kernels::Simd& simd, const Batch& batch)
      : simd_(simd), batch_(batch), histograms_(std::vector<Histogram>(batch.histograms)) {}

  std::vector<Subtree> run(std::uint64_t first, std::uint64_t end) {
    std::vector<Subtree> subtrees = cover_blocks(first, end);
    for_each_index(subtrees.size(), [&](std::size_t i) {
      subtrees[i].sums = sum_blocks(subtrees[i].first, subtrees[i].size);
    });
    return subtrees;
  }

  /// Empties the threads' histograms into `total`.
  void collect(std::vector<Histogram>& total) {
    for_each_index(total.size(), [&](std::size_t i) {
      for (std::vector<Histogram>& own : histograms_) total[i].absorb(std::exchange(own[i], {}));
    });
  }

 private:
  std::vector<double> sum_blocks(std::uint64_t first, std::uint64_t size) {
    std::vector<double> sums;
    if (size == 1) {
      const std::uint64_t first_path = first * block_size(batch_);
      sums.resize(batch_.sums);
      batch_.simulate({simd_,
                       {batch_.key, first_path, std::min(block_size(batch_), batch_.paths - first_path)},
                       sums,
                       histograms_.local()});
      return sums;
    }
    std::vector<double> later;
    run_both([&] { sums = sum_blocks(first, size / 2); },
             [&] { later = sum_blocks(first + size / 2, size / 2); });
    add_sums(sums, later);
    return sums;
  }

  const kernels::Simd& simd_;
  const Batch& batch_;
  tbb::enumerable_thread_specific<std::vector<Histogram>> histograms_;
};

}  // namespace

void Scheduler::expect(double work) {
  expected_ = work;
  done_ = 0;
}

Tally Scheduler::run(const Batch& batch) {
  using Clock = std::chrono::steady_clock;
  const std::uint64_t size = block_size(batch);
  const std::uint64_t blocks = (batch.paths + size - 1) / size;
  BlockTree tree;
  BlockRunner runner(simd_, batch);
  const auto tally = [&] {
    return Tally{std::min(tree.blocks() * size, batch.paths), tree.total(batch.sums), {}};
  };

  std::uint64_t next_test = batch.enough ? std::min(first_test / size, blocks) : blocks;
  // The clock only decides how often progress is reported.
  auto round = static_cast<std::uint64_t>(std::max(16, 2 * default_threads()));
  while (tree.blocks() < blocks) {
    const Clock::time_point start = Clock::now();
    for (Subtree& subtree : runner.run(tree.blocks(), std::min(tree.blocks() + round, next_test)))
      tree.append(std::move(subtree));
    if (Clock::now() - start < std::chrono::milliseconds(100) && round < blocks) round *= 2;

    if (progress_ && expected_ > 0) {
      progress_(std::min(
          (done_ + static_cast<double>(tree.blocks() * size) * batch.work_per_path) / expected_, 1.0));
    }
    if (tree.blocks() == next_test && next_test < blocks) {
      if (batch.enough(tally())) break;
      next_test = std::min(next_test + next_test / 4, blocks);
    }
  }
  Tally result = tally();
  result.histograms.resize(batch.histograms);
  runner.collect(result.histograms);
  done_ += static_cast<double>(result.paths) * batch.work_per_path;
  expected_ -= static_cast<double>(batch.paths - result.paths) * batch.work_per_path;
  return result;
}

}  // namespace cramer
