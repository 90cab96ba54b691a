// One PCG stream (RXS-M-XS 64/64, O'Neill 2014) in each lane.
#if defined(CRAMER_KERNELS_STREAMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_STREAMS_INL_HPP
#undef CRAMER_KERNELS_STREAMS_INL_HPP
#else
#define CRAMER_KERNELS_STREAMS_INL_HPP
#endif

#include "kernels/random/streams.hpp"
#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

struct Streams {
  Words state;
  Words increment;
};

HWY_INLINE Words mix_lanes(Words x) {
  x = (x ^ hn::ShiftRight<30>(x)) * splat_word(mix_first);
  x = (x ^ hn::ShiftRight<27>(x)) * splat_word(mix_second);
  return x ^ hn::ShiftRight<31>(x);
}

/// The streams of the paths `first_path + offsets`, seeded as `stream_seed` describes.
HWY_INLINE Streams open_streams(StreamKey key, std::uint64_t first_path, Words offsets) {
  const Words seed =
      mix_lanes(splat_word(key.state() + first_path * golden_gamma) + offsets * splat_word(golden_gamma));
  const Words increment = hn::ShiftLeft<1>(mix_lanes(seed ^ splat_word(key.sequence()))) | splat_word(1);
  return {(seed + increment) * splat_word(pcg_multiplier) + increment, increment};
}

HWY_INLINE Words next_word(Streams& streams) {
  const Words old = streams.state;
  streams.state = old * splat_word(pcg_multiplier) + streams.increment;
  const Words shift = hn::ShiftRight<59>(old) + splat_word(5);
  const Words word = (old ^ (old >> shift)) * splat_word(pcg_output_multiplier);
  return word ^ hn::ShiftRight<43>(word);
}

/// Passes over `Count` words at the cost of one.
template <std::size_t Count>
HWY_INLINE void skip_words(Streams& streams) {
  constexpr auto jump = [] {
    std::array<std::uint64_t, 2> factors{1, 0};
    for (std::size_t i = 0; i < Count; ++i) {
      factors = {factors[0] * pcg_multiplier, factors[1] * pcg_multiplier + 1};
    }
    return factors;
  }();
  streams.state = streams.state * splat_word(jump[0]) + streams.increment * splat_word(jump[1]);
}

/// The streams of one tile of paths.
class TileStreams {
 public:
  TileStreams() = default;

  TileStreams(StreamKey key, std::uint64_t first_path) {
    for (std::size_t v = 0; v < vectors; ++v)
      streams_[v] = open_streams(key, first_path + v * lanes, hn::Iota(word_tag, 0));
  }

  TileStreams(StreamKey key, std::uint64_t first_path, const std::uint64_t* offsets) {
    for (std::size_t v = 0; v < vectors; ++v)
      streams_[v] = open_streams(key, first_path, load(offsets + v * lanes));
  }

  /// Streams kept between uses in two rows of doubles, which hold their bits.
  HWY_INLINE void restore(const double* states, const double* increments) {
    for (std::size_t v = 0; v < vectors; ++v) {
      streams_[v] = {bits_of(load(states + v * lanes)), bits_of(load(increments + v * lanes))};
    }
  }

  HWY_INLINE void save_states(double* states) const {
    for (std::size_t v = 0; v < vectors; ++v) store(from_bits(streams_[v].state), states + v * lanes);
  }

  HWY_INLINE void save_increments(double* increments) const {
    for (std::size_t v = 0; v < vectors; ++v) store(from_bits(streams_[v].increment), increments + v * lanes);
  }

  /// Writes the next `rows` words of each path. Four vectors are in flight, to hide the multiplier's latency.
  HWY_INLINE void draw(std::size_t rows, std::uint64_t* HWY_RESTRICT words) {
    for (std::size_t v = 0; v < vectors; v += 4) {
      Streams a = streams_[v];
      Streams b = streams_[v + 1];
      Streams c = streams_[v + 2];
      Streams d = streams_[v + 3];
      for (std::size_t k = 0; k < rows; ++k) {
        std::uint64_t* to = words + k * tile_width + v * lanes;
        store(next_word(a), to);
        store(next_word(b), to + lanes);
        store(next_word(c), to + 2 * lanes);
        store(next_word(d), to + 3 * lanes);
      }
      streams_[v].state = a.state;
      streams_[v + 1].state = b.state;
      streams_[v + 2].state = c.state;
      streams_[v + 3].state = d.state;
    }
  }

  template <std::size_t Count>
  HWY_INLINE void skip() {
    for (Streams& streams : streams_) skip_words<Count>(streams);
  }

 private:
  static constexpr std::size_t vectors = tile_width / lanes;
  std::array<Streams, vectors> streams_;
};

/// The word as a number in [1, 2^64]. Small words keep every bit, so tails reach a probability of 2^-64.
HWY_INLINE Reals positive_real(Words word) { return hn::ConvertTo(real_tag, word | splat_word(1)); }

/// Uniform on [0, 1), from the top 52 bits.
HWY_INLINE Reals unit_uniform(Words word) {
  return from_bits(hn::ShiftRight<12>(word) | bits_of(splat(1))) - splat(1);
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
