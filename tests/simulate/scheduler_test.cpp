#include "execution/scheduler.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <random>

#include "execution/block_tree.hpp"
#include "simulate/tallies/estimate.hpp"
#include "support/catch.hpp"

namespace cramer {

TEST_CASE("A total does not depend on where the blocks were cut") {
  std::mt19937_64 random(1);
  std::vector<double> blocks(1000);
  for (double& block : blocks) block = std::lognormal_distribution<double>(0, 5)(random);
  const std::function<double(std::uint64_t, std::uint64_t)> pairwise = [&](std::uint64_t first,
                                                                           std::uint64_t size) {
    return size == 1 ? blocks[first] : pairwise(first, size / 2) + pairwise(first + size / 2, size / 2);
  };
  const auto total = [&](std::uint64_t stride) {
    BlockTree tree;
    while (tree.blocks() < blocks.size()) {
      for (const Subtree& subtree :
           cover_blocks(tree.blocks(), std::min(tree.blocks() + stride, blocks.size()))) {
        tree.append({subtree.first, subtree.size, {pairwise(subtree.first, subtree.size)}});
      }
    }
    return tree.total(1);
  };
  for (const std::uint64_t stride : {3U, 64U, 77U, 1000U}) CHECK(total(stride) == total(1));
}

TEST_CASE("More than 2^32 paths are each run once") {
  constexpr std::uint64_t paths = (1ULL << 32) + 12345;
  Scheduler scheduler(kernels::runnable_simd().front());
  const auto count = [](const Block& block) {
    block.sums[0] = static_cast<double>(block.range.count);
    block.sums[1] = block.range.first + block.range.count == paths ? 1 : 0;
  };
  const Tally tally = scheduler.run({StreamKey(1), paths, 1, 2, count, {}});
  CHECK(tally.paths == paths);
  CHECK(tally.sums == std::vector<double>{paths, 1});
}

TEST_CASE("The interval of a proportion covers at least 94 percent at every rate") {
  for (const double expected : {0.01, 0.2, 1.0, 3.7, 12.0, 45.0, 52.0, 64.0, 100.0, 777.0, 5000.0}) {
    const boost::math::binomial law(1e4, expected / 1e4);
    double coverage = 0;
    for (int count = 0; count < expected + 8 * std::sqrt(expected) + 8; ++count) {
      const Estimate estimate = proportion(count, 1e4);
      if (estimate.ci_low <= expected / 1e4 && expected / 1e4 <= estimate.ci_high)
        coverage += pdf(law, count);
    }
    CHECK(coverage > 0.94);
    if (expected >= 100) CHECK(coverage < 0.96);
  }
}

}  // namespace cramer
