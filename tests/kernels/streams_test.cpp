#include <pcg_random.hpp>
#include <set>

#include "kernels/sampling/draws.hpp"
#include "support/catch.hpp"

namespace cramer::kernels {

TEST_CASE("Each lane repeats the PCG library's scalar stream") {
  const Simd simd = GENERATE(from_range(runnable_simd()));
  const std::uint64_t first = GENERATE(0ULL, (1ULL << 32) - 7, 1ULL << 50);
  const PathRange paths{StreamKey(42).for_purpose(3), first, 45};
  std::vector<std::uint64_t> words(paths.count * 100);
  draw_words(simd, paths, words);

  std::vector<std::uint64_t> expected(words.size());
  for (std::size_t p = 0; p < paths.count; ++p) {
    const StreamSeed seed = stream_seed(paths.key, first + p);
    pcg_engines::setseq_rxs_m_xs_64_64 engine(seed.state, seed.sequence);
    for (std::size_t i = p; i < words.size(); i += paths.count) expected[i] = engine();
  }
  CHECK(words == expected);
}

TEST_CASE("Neighbouring seeds, purposes and paths share no words") {
  std::set<std::uint64_t> seen;
  std::vector<std::uint64_t> words(40'000);
  for (const StreamKey key :
       {StreamKey(1), StreamKey(2), StreamKey(1).for_purpose(0), StreamKey(1).for_purpose(1)}) {
    draw_words(runnable_simd().front(), {key, 0, 10'000}, words);
    seen.insert(words.begin(), words.end());
  }
  CHECK(seen.size() == 4 * words.size());
}

}  // namespace cramer::kernels
