#pragma once

#include <cstdint>

namespace cramer::kernels {

inline constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15;
inline constexpr std::uint64_t mix_first = 0xbf58476d1ce4e5b9;
inline constexpr std::uint64_t mix_second = 0x94d049bb133111eb;

inline constexpr std::uint64_t pcg_multiplier = 6364136223846793005ULL;
inline constexpr std::uint64_t pcg_output_multiplier = 12605985483714917081ULL;

/// Stafford's 64-bit finaliser 13, as used by SplitMix64. A bijection.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * mix_first;
  x = (x ^ (x >> 27)) * mix_second;
  return x ^ (x >> 31);
}

/// Names a family of random streams, one for each path.
class StreamKey {
 public:
  constexpr explicit StreamKey(std::uint64_t seed)
      : state_(mix(seed + golden_gamma)), sequence_(mix(state_ + golden_gamma)) {}

  /// An unrelated family, for draws that serve another purpose.
  [[nodiscard]] constexpr StreamKey for_purpose(std::uint64_t purpose) const {
    return StreamKey(sequence_ ^ mix(state_ + (purpose + 2) * golden_gamma));
  }

  [[nodiscard]] constexpr std::uint64_t state() const { return state_; }
  [[nodiscard]] constexpr std::uint64_t sequence() const { return sequence_; }

 private:
  std::uint64_t state_;
  std::uint64_t sequence_;
};

/// The two arguments that make the PCG library's `setseq_rxs_m_xs_64_64` repeat a path's stream.
struct StreamSeed {
  std::uint64_t state;
  std::uint64_t sequence;
};

/// Both halves are hashed, because PCG streams that differ in only one of them are correlated.
constexpr StreamSeed stream_seed(StreamKey key, std::uint64_t path) {
  const std::uint64_t state = mix(key.state() + path * golden_gamma);
  return {state, mix(state ^ key.sequence())};
}

/// The words of one path's stream, outside a vector.
class LoneStream {
 public:
  LoneStream() = default;
  constexpr explicit LoneStream(StreamSeed seed)
      : increment_(seed.sequence << 1 | 1), state_((seed.state + increment_) * pcg_multiplier + increment_) {}

  constexpr std::uint64_t next() {
    const std::uint64_t word = (state_ ^ (state_ >> ((state_ >> 59) + 5))) * pcg_output_multiplier;
    state_ = state_ * pcg_multiplier + increment_;
    return word ^ (word >> 43);
  }

 private:
  std::uint64_t increment_ = 1;
  std::uint64_t state_ = 0;
};

}  // namespace cramer::kernels
