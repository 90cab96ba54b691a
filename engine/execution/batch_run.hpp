#pragma once

#include <limits>
#include <memory>

#include "execution/block_tree.hpp"
#include "execution/ranks.hpp"
#include "execution/scheduler.hpp"

namespace cramer {

/// What the ranks make of a round; one rank's word is enough for each. The clock decides these, and no figure
/// of a finished run depends on them.
struct RoundVerdict {
  bool long_enough = false;
  bool too_long = false;
  bool can_shrink = false;  ///< Too long, and with blocks to spare.
  bool save = false;
  bool stop = false;
  bool out_of_time = false;
  bool given_up = false;  ///< A stop cut some block short.
  bool unused = false;    ///< Fills the word in which a verdict travels.
};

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

  /// How many paths the batch will take, as far as its precision target lets that be seen.
  [[nodiscard]] double likely_paths() const;

  /// Runs this rank's part of up to `blocks` more blocks, and adds up the parts of all ranks. Then each rank
  /// calls `judge`, and all get the same verdict. A round that is given up adds nothing, and takes a batch
  /// with histograms back to the last `collect`.
  RoundVerdict advance(std::uint64_t blocks, const std::function<RoundVerdict()>& judge);

  /// Brings the histograms of all threads and ranks together, as `state` and `take_tally` need.
  void collect();

  [[nodiscard]] std::string state() const;
  Tally take_tally();

 private:
  struct Histograms;

  std::vector<double> sum_blocks(std::uint64_t first, std::uint64_t size);
  void test_target();
  [[nodiscard]] std::uint64_t signature() const;

  const kernels::Simd& simd_;
  const Batch& batch_;
  const Ranks& ranks_;
  std::uint64_t block_size_;
  std::uint64_t blocks_;
  std::uint64_t next_test_;
  double growth_needed_ = std::numeric_limits<double>::infinity();  ///< At the last test of the target,
  std::uint64_t paths_tested_ = 1;                                  ///< which saw so many paths.
  BlockTree tree_;
  BlockTree collected_tree_;
  std::uint64_t collected_next_test_;
  std::vector<Histogram> collected_;
  std::unique_ptr<Histograms> fresh_;
};

}  // namespace cramer
