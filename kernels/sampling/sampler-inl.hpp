// Turns buffers of random words into values.
#if defined(CRAMER_KERNELS_SAMPLER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_SAMPLER_INL_HPP
#undef CRAMER_KERNELS_SAMPLER_INL_HPP
#else
#define CRAMER_KERNELS_SAMPLER_INL_HPP
#endif

#include <algorithm>

#include "kernels/math/math-inl.hpp"
#include "kernels/random/streams-inl.hpp"
#include "kernels/sampling/sampler.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// One pass: `count` words in, as many values out. The count is a multiple of `tile_width`.
struct Draws {
  const std::uint64_t* words;
  std::size_t count;
  double* values;
  double* log_weights = nullptr;  ///< Optional. Zeros, unless the sampler is tilted.
};

HWY_INLINE Reals standard_exponential(Words word) { return minus_log<64>(positive_real(word)); }

/// Applies `step` to four vectors at a time. All four are loaded before any is stored, which lets the
/// compiler interleave their long chains of dependent operations.
template <class In, class Step>
HWY_INLINE void map(const In* from, double* to, std::size_t count, Step step) {
  for (std::size_t i = 0; i < count; i += 4 * lanes) {
    const Reals a = step(load(from + i));
    const Reals b = step(load(from + i + lanes));
    const Reals c = step(load(from + i + 2 * lanes));
    const Reals d = step(load(from + i + 3 * lanes));
    store(a, to + i);
    store(b, to + i + lanes);
    store(c, to + i + 2 * lanes);
    store(d, to + i + 3 * lanes);
  }
}

inline void transform(ExponentialSampler sampler, Draws draws) {
  map(draws.words, draws.values, draws.count,
      [=](Words word) CRAMER_LAMBDA { return standard_exponential(word) * splat(sampler.mean); });
}

// Two short passes keep more vectors in flight than one long one.

inline void transform(GpdSampler sampler, Draws draws) {
  transform(ExponentialSampler{sampler.shape}, draws);
  const double scale = sampler.scale / sampler.shape;
  map(draws.values, draws.values, draws.count,
      [=](Reals x) CRAMER_LAMBDA { return hn::MulAdd(expm1(x), splat(scale), splat(sampler.location)); });
}

/// `normal_quantile` of each word as a probability, with the rare tails mended afterwards.
inline void transform(NormalSampler /*sampler*/, Draws draws) {
  const auto probability = [](Words word) CRAMER_LAMBDA { return positive_real(word) * splat(0x1p-64); };
  map(draws.words, draws.values, draws.count,
      [&](Words word) CRAMER_LAMBDA { return normal_spread(probability(word)); });
  for (std::size_t first = 0; first < draws.count; first += 4 * lanes) {
    std::array<Reals, 4> p;
    std::array<Reals, 4> z;
    for (std::size_t v = 0; v < 4; ++v) p[v] = probability(load(draws.words + first + v * lanes));
    for (std::size_t v = 0; v < 4; ++v)
      z[v] = central_normal_quantile(p[v], load(draws.values + first + v * lanes));
    for (std::size_t v = 0; v < 4; ++v) store(z[v], draws.values + first + v * lanes);
    for (std::size_t v = 0; v < 4; ++v) {
      if (const Mask tail = in_normal_tail(p[v]); HWY_UNLIKELY(any(tail))) {
        double* value = draws.values + first + v * lanes;
        store(hn::IfThenElse(tail, tail_normal_quantile(p[v]), load(value)), value);
      }
    }
  }
}

inline void transform(LognormalSampler sampler, Draws draws) {
  transform(NormalSampler(), draws);
  map(draws.values, draws.values, draws.count, [=](Reals z) CRAMER_LAMBDA {
    return exp(hn::NegMulAdd(z, splat(sampler.sdlog), splat(sampler.meanlog)));
  });
}

inline void transform(const AtomSampler& sampler, Draws draws) {
  const double* values = sampler.values->data();
  const auto size = static_cast<double>(sampler.values->size());
  if (size == 1) {
    map(draws.words, draws.values, draws.count,
        [value = values[0]](Words) CRAMER_LAMBDA { return splat(value); });
  } else {
    map(draws.words, draws.values, draws.count,
        [=](Words word) CRAMER_LAMBDA { return look_up(values, unit_uniform(word) * splat(size)); });
  }
}

/// The smallest words make the tail. They are gathered, so that only they pay for a logarithm and a power.
inline void transform(const SplicedSampler& sampler, Draws draws) {
  constexpr std::size_t chunk = 16 * tile_width;
  const double* atoms = sampler.body.values->data();
  const auto size = static_cast<double>(sampler.body.values->size());
  const double tail_words = sampler.tail_share * 0x1p64;
  const double atoms_per_word = size / (0x1p64 - tail_words);
  const GpdSampler tail = sampler.tail;
  Tile<double, 17> tails;
  Tile<double, 17> places;
  for (std::size_t first = 0; first < draws.count; first += chunk) {
    std::size_t found = 0;
    Reals place = hn::Iota(real_tag, 0) + splat(static_cast<double>(first));
    for (std::size_t i = first; i < std::min(first + chunk, draws.count); i += lanes, place += splat(lanes)) {
      const Reals word = positive_real(load(draws.words + i));
      const Reals position = (splat(0x1p64) - word) * splat(atoms_per_word);
      store(look_up(atoms, hn::Min(position, splat(size - 1))), draws.values + i);
      const std::uint32_t in_tail = mask_bits(word < splat(tail_words));
      const Packer packer(in_tail);
      store(packer(word), tails.row() + found);
      store(packer(place), places.row() + found);
      found += hwy::PopCount(in_tail);
    }
    store(splat(1), tails.row() + found);
    for (std::size_t i = 0; i < found; i += lanes)
      store(minus_log(load(tails.row() + i) / splat(tail_words)) * splat(tail.shape), tails.row() + i);
    for (std::size_t i = 0; i < found; i += lanes) {
      store(hn::MulAdd(expm1(load(tails.row() + i)), splat(tail.scale / tail.shape), splat(tail.location)),
            tails.row() + i);
    }
    for (std::size_t i = 0; i < found; ++i)
      draws.values[static_cast<std::int64_t>(places.values[i])] = tails.values[i];
  }
}

#if HWY_TARGET != HWY_SCALAR
/// Two adjacent values from every second row, side by side.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_pairs(Tag tag, const double* const* rows, std::size_t column) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    return hn::Load(tag, rows[0] + column);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_pairs(half, rows + hn::MaxLanes(half), column),
                       load_pairs(half, rows, column));
  }
}
#endif

/// Four adjacent columns of one row a lane. Loading and transposing is several times faster than gathering.
HWY_INLINE std::array<Reals, 4> load_columns(const double* const* rows, std::size_t first) {
#if HWY_TARGET == HWY_SCALAR
  const double* row = rows[0] + first;
  return {load(row), load(row + 1), load(row + 2), load(row + 3)};
#elif HWY_TARGET <= HWY_AVX3
  const auto two_rows = [=](std::size_t row) CRAMER_LAMBDA {
    const hn::Half<decltype(real_tag)> half;
    return hn::Combine(real_tag, hn::Load(half, rows[row + 1] + first), hn::Load(half, rows[row] + first));
  };
  const auto unzip = [](Reals low, Reals high) CRAMER_LAMBDA {
    return std::array{hn::ConcatEven(real_tag, high, low), hn::ConcatOdd(real_tag, high, low)};
  };
  auto [low_even, low_odd] = unzip(two_rows(0), two_rows(2));
  auto [high_even, high_odd] = unzip(two_rows(4), two_rows(6));
  auto [c0, c2] = unzip(low_even, high_even);
  auto [c1, c3] = unzip(low_odd, high_odd);
  return {c0, c1, c2, c3};
#else
  const auto two_columns = [=](std::size_t column) CRAMER_LAMBDA {
    const Reals even = load_pairs(real_tag, rows, column);
    const Reals odd = load_pairs(real_tag, rows + 1, column);
    return std::array{hn::InterleaveLower(real_tag, even, odd), hn::InterleaveUpper(real_tag, even, odd)};
  };
  auto [c0, c1] = two_columns(first);
  auto [c2, c3] = two_columns(first + 2);
  return {c0, c1, c2, c3};
#endif
}

/// What picks a row of a `PieceSampler`, small enough to stay in registers.
struct PieceLookup {
  const std::uint64_t* thresholds;
  const PieceSampler::Row* rows;
  std::uint64_t shift;

  explicit PieceLookup(const PieceSampler& sampler)
      : thresholds(sampler.thresholds.data()),
        rows(sampler.rows.data()),
        shift(static_cast<std::uint64_t>(64 - sampler.slot_bits)) {}
};

/// Each word is drawn from `table_of(i)`. A negative value stands for an atom, which is left to the caller.
template <class TableOf>
HWY_INLINE void evaluate_pieces(TableOf table_of, Draws draws) {
  constexpr std::size_t lead = tile_width;
  std::array<const double*, lead> chosen;
  Tile<std::uint64_t> distances;

  // Rows are chosen in scalar registers, a tile ahead of their use, so that the two kinds of work overlap.
  const auto choose = [&](std::size_t first, std::size_t at) CRAMER_LAMBDA {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const PieceLookup table = table_of(first + lane);
      const std::uint64_t word = draws.words[first + lane];
      const std::uint64_t slot = word >> table.shift;
      const std::uint64_t distance = word - table.thresholds[slot];
      distances.values[at + lane] = distance;
      chosen[at + lane] = table.rows[2 * slot + (distance >> 63)].values.data();
    }
  };
  for (std::size_t i = 0; i < std::min(lead, draws.count); i += lanes) choose(i, i);
  for (std::size_t i = 0; i < draws.count; i += lanes) {
    const std::size_t at = i % lead;
    const Reals distance =
        hn::ConvertTo(real_tag, hn::BitCast(index_tag, load(distances.row() + at))) + splat(0.5);
    // Not const, or g++ 12 also writes them to the stack.
    auto [c0, c1, c2, c3] = load_columns(&chosen[at], 0);
    auto [c4, c5, c6, log_weight] = load_columns(&chosen[at], 4);
    const Reals squared = distance * distance;
    const Reals high = hn::MulAdd(c6, squared, hn::MulAdd(c5, distance, c4));
    const Reals low = hn::MulAdd(hn::MulAdd(c3, distance, c2), squared, hn::MulAdd(c1, distance, c0));
    store(hn::MulAdd(high, squared * squared, low), draws.values + i);
    if (draws.log_weights != nullptr) store(log_weight, draws.log_weights + i);
    if (i + lead < draws.count) choose(i + lead, at);
  }
}

inline void transform(const PieceSampler& sampler, Draws draws) {
  evaluate_pieces([table = PieceLookup(sampler)](std::size_t) CRAMER_LAMBDA { return table; }, draws);
  if (sampler.atoms.empty()) return;
  if (!sampler.aliases.empty()) {
    for (double& value : std::span(draws.values, draws.count))
      value = value < 0 ? sampler.atom_at(-value) : value;
    return;
  }
  for (std::size_t i = 0; i < draws.count; i += lanes) {
    const Reals value = load(draws.values + i);
    const Reals atom = look_up(sampler.atoms.data(), hn::Max(hn::Neg(value), splat(0)));
    store(hn::IfThenElse(value < splat(0), atom, value), draws.values + i);
  }
}

inline void transform(const CountSampler& sampler, Draws draws) {
  const int shift = 64 - sampler.slot_bits;
  const Words rest = splat_word((std::uint64_t{1} << shift) - 1);
  const Reals offset = splat(0x1p52 - sampler.first);
  map(draws.words, draws.values, draws.count, [=, slots = sampler.slots.data()](Words word) CRAMER_LAMBDA {
    const Words slot =
        hn::GatherIndex(word_tag, slots, hn::BitCast(index_tag, hn::ShiftRightSame(word, shift)));
    const auto own =
        hn::RebindMask(word_tag, hn::BitCast(index_tag, word & rest) < hn::BitCast(index_tag, slot & rest));
    return from_bits(hn::ShiftRightSame(hn::IfThenElse(own, word, slot), shift) | bits_of(splat(0x1p52))) -
           offset;
  });
}

/// In scalar registers: the loads are all the work, and gathers are no faster. A large table misses the
/// cache, so each of the two loads is announced a pass ahead.
inline void transform(const WeightedSampler& sampler, Draws draws) {
  constexpr std::size_t chunk = 4 * tile_width;
  const double* values = sampler.values->data();
  const CountSampler& places = sampler.places;
  std::array<const double*, chunk> chosen;
  for (std::size_t first = 0; first < draws.count; first += chunk) {
    const std::span<const std::uint64_t> words(draws.words + first, std::min(chunk, draws.count - first));
    for (const std::uint64_t word : words) __builtin_prefetch(&places.slots[word >> (64 - places.slot_bits)]);
    for (std::size_t i = 0; i < words.size(); ++i) {
      chosen[i] = values + places.pick(words[i]);
      __builtin_prefetch(chosen[i]);
    }
    for (std::size_t i = 0; i < words.size(); ++i) draws.values[first + i] = *chosen[i];
  }
}

inline void weigh_tilted(double tilt, const double* values, std::size_t count, double* log_weights) {
  map(values, log_weights, count, [=](Reals value) CRAMER_LAMBDA { return value * splat(-tilt); });
}

inline void transform(const TiltedAtomSampler& sampler, Draws draws) {
  const auto pick = sampler.picker();
  for (std::size_t i = 0; i < draws.count; ++i)
    draws.values[i] = pick(static_cast<std::uint32_t>(draws.words[i] >> 32));
  if (draws.log_weights != nullptr) weigh_tilted(sampler.tilt, draws.values, draws.count, draws.log_weights);
}

template <std::size_t Kind = 0>
void sample(const Sampler& sampler, Draws draws) {
  if constexpr (Kind < std::variant_size_v<Sampler>) {
    if (sampler.index() != Kind) return sample<Kind + 1>(sampler, draws);
    if (draws.log_weights != nullptr && !std::holds_alternative<PieceSampler>(sampler)) {
      std::fill_n(draws.log_weights, draws.count, 0.0);
    }
    transform(std::get<Kind>(sampler), draws);
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
