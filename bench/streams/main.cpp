// Writes raw words to standard output for a battery of tests, interleaved as the lanes of a kernel take them.
#include <cstdio>
#include <string_view>
#include <vector>

#include "kernels/sampling/draws.hpp"

int main(int argc, char** argv) {
  using namespace cramer::kernels;
  constexpr std::size_t lanes = 32;
  constexpr std::size_t depth = 64;
  // With "paths", neighbouring paths of one seed; with "seeds", the same path under neighbouring seeds.
  const bool seeds = argc > 1 && std::string_view(argv[1]) == "seeds";
  const Simd& simd = runnable_simd().front();
  std::vector<std::uint64_t> words(lanes * depth);
  std::vector<std::uint64_t> block(words.size() * lanes);
  for (std::uint64_t first = 0;; first += lanes) {
    for (std::size_t part = 0; part < lanes; ++part) {
      draw_words(simd, {StreamKey(seeds ? part + 1 : 1), seeds ? first : (first + part) * lanes, lanes},
                 words);
      for (std::size_t i = 0; i < words.size(); ++i)
        block[seeds ? i * lanes + part : part * words.size() + i] = words[i];
    }
    if (std::fwrite(block.data(), sizeof(std::uint64_t), block.size(), stdout) != block.size()) return 0;
  }
}
