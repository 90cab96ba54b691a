#pragma once

#include <memory>

#include "simulate/block_tree.hpp"
#include "simulate/ranks.hpp"
#include "simulate/scheduler.hpp"

namespace cramer {

/// One batch on its way, round by round.
class BatchRun {
 public:
  /// `state` is empty, or what `state()` gave in an earlier run.
  BatchRun(const kernels::Simd& simd, const Batch& batch, const Ranks& ranks, std::string_view state);
  BatchRun(const BatchRun&) = delete;
  BatchRun& operator=(const BatchRun&) = delete;
  ~BatchRun();

  [[nodiscard]] bool finished() const { return tree_.blocks() == next_test_; }
  [[nodiscard]] std::uint64_t paths() const { return std::min(tree_.blocks() * block_size_, batch_.paths); }

  /// Runs this rank's part of up to `blocks` more blocks, and adds up the parts of all ranks. Afterwards each
  /// rank calls `flags`, and all get the union of the bits.
  std::uint64_t advance(std::uint64_t blocks, const std::function<std::uint64_t()>& flags);

  /// Brings the histograms of all threads and ranks together, as `state` and `take_tally` need.
  void collect();

  [[nodiscard]] std::string state() const;
  Tally take_tally();

 private:
  struct Histograms;

  std::vector<double> sum_blocks(std::uint64_t first, std::uint64_t size);
  [[nodiscard]] std::uint64_t signature() const;

  const kernels::Simd& simd_;
  const Batch& batch_;
  const Ranks& ranks_;
  std::uint64_t block_size_;
  std::uint64_t blocks_;
  std::uint64_t next_test_;
  BlockTree tree_;
  std::vector<Histogram> collected_;
  std::unique_ptr<Histograms> fresh_;
};

}  // namespace cramer
