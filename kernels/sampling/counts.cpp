#include "kernels/sampling/counts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "monitor/monitor.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sampling/counts.cpp"
#include <hwy/foreach_target.h>

#include "kernels/math/math-inl.hpp"
#include "kernels/random/streams-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Adds a count to each path of a tile, by searching its law upwards from 0. P(0) is exp(log_none), and
/// P(k)/P(k - 1) = top/k - fall: that is the Poisson law if `fall` is 0, and otherwise the binomial.
HWY_INLINE void add_by_inversion(const Tile<std::uint64_t>& words, const Tile<double>& log_none,
                                 const Tile<double>& top, double fall, Tile<double>& counts) {
  Tile<double> chance;  // P(k), or 0 once a path has its count.
  Tile<double> beyond;  // P(more than k), less the path's uniform.
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    const SplitExponential none = split_exponential(load(log_none.row() + i));
    store(hn::MulAdd(none.power, none.excess, none.power), chance.row() + i);
    const Reals some = hn::NegMulAdd(none.power, none.excess, splat(1) - none.power);
    store(hn::NegMulAdd(positive_real(load(words.row() + i)), splat(0x1p-64), some), beyond.row() + i);
  }
  bool open = true;
  for (double k = 1; open; ++k) {
    const Reals inverse = splat(1 / k);
    Reals greatest = splat(0);
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals rest = load(beyond.row() + i);
      const Reals ratio = hn::MulSub(load(top.row() + i), inverse, splat(fall));
      const Reals next = load(chance.row() + i) * ratio;
      const Mask more = hn::Min(rest, next) > splat(0);
      const Reals own = hn::IfThenElseZero(more, next);
      store(load(counts.row() + i) + hn::IfThenElseZero(more, splat(1)), counts.row() + i);
      store(own, chance.row() + i);
      store(rest - own, beyond.row() + i);
      greatest = hn::Max(greatest, hn::Min(own, rest - own));
    }
    open = any(greatest > splat(0));
  }
}

/// ln P(N = k), by Stirling's series at k + 9, where it is right to 1e-10.
HWY_INLINE Reals log_poisson_chance(Reals k, Reals mean) {
  Reals product = k + splat(1);
  for (int j = 2; j <= 8; ++j) product *= k + splat(j);
  const Reals m = k + splat(9);
  const Reals inverse = splat(1) / m;
  const Reals series = inverse * polynomial(inverse * inverse, 1.0 / 1260, -1.0 / 360, 1.0 / 12);
  constexpr double log_root_two_pi = 0.9189385332046728;
  const Reals log_factorial = (m - splat(0.5)) * log(m) - m + splat(log_root_two_pi) + series - log(product);
  return k * log(mean) - mean - log_factorial;
}

/// The least mean for which Hörmann's constants hold.
constexpr double least_rejection_mean = 10;

/// One try of Hörmann's (1993) transformed rejection, PTRS. Sets `count`, and says where that is accepted.
HWY_INLINE Mask try_poisson(Reals mean, Words first, Words second, Reals& count) {
  const Reals b = hn::MulAdd(hn::Sqrt(mean), splat(2.53), splat(0.931));
  const Reals a = hn::MulAdd(b, splat(0.02483), splat(-0.059));
  const Reals u = unit_uniform(first) - splat(0.5 - 0x1p-53);
  const Reals v = positive_real(second) * splat(0x1p-64);
  const Reals edge = splat(0.5) - hn::Abs(u);
  count = hn::Floor(hn::MulAdd((a + a) / edge + b, u, mean + splat(0.43)));
  const Reals hat = (splat(1.1239) + splat(1.1328) / (b - splat(3.4))) / (a / (edge * edge) + b);
  return hn::And(count >= splat(0), log(v * hat) <= log_poisson_chance(hn::Max(count, splat(0)), mean));
}

/// Draws for the paths whose means are above 0, and sets those means to 0.
HWY_INLINE void set_by_rejection(TileStreams& streams, Tile<double>& means, Tile<double>& counts) {
  Tile<std::uint64_t, 2> words;
  for (bool open = true; open;) {
    open = false;
    streams.draw(2, words.row());
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals mean = load(means.row() + i);
      const Mask wanted = mean > splat(0);
      if (!any(wanted)) continue;
      Reals count;
      const Mask done = hn::And(wanted, try_poisson(hn::Max(mean, splat(least_rejection_mean)),
                                                    load(words.row(0) + i), load(words.row(1) + i), count));
      store(hn::IfThenElse(done, count, load(counts.row() + i)), counts.row() + i);
      store(hn::IfThenZeroElse(done, mean), means.row() + i);
      open |= any(hn::AndNot(done, wanted));
    }
  }
}

void draw_poisson(PathRange paths, std::span<double> means) {
  Tile<std::uint64_t> words;
  for (std::size_t first = 0; first < paths.count; first += tile_width) {
    const std::span<double> own = means.subspan(first, std::min(tile_width, paths.count - first));
    Tile<double> high{};
    std::ranges::copy(own, high.row());
    Tile<double> low;
    Tile<double> log_none;
    bool any_high = false;
    for (std::size_t i = 0; i < tile_width; i += lanes) {
      const Reals mean = load(high.row() + i);
      const Mask is_high = mean >= splat(least_rejection_mean);
      any_high |= any(is_high);
      store(hn::IfThenElseZero(is_high, mean), high.row() + i);
      store(hn::IfThenZeroElse(is_high, mean), low.row() + i);
      store(hn::Neg(load(low.row() + i)), log_none.row() + i);
    }
    TileStreams streams(paths.key, paths.first + first);
    streams.draw(1, words.row());
    Tile<double> counts{};
    add_by_inversion(words, log_none, low, 0, counts);
    if (any_high) set_by_rejection(streams, high, counts);
    std::copy_n(counts.row(), own.size(), own.begin());
  }
}

void thin_counts(PathRange paths, double keep, std::span<double> counts,
                 std::span<const std::uint64_t> first_words) {
  const double rarer = std::min(keep, 1 - keep);
  const double odds = rarer / (1 - rarer);
  const double log_miss = std::log1p(-rarer);
  // A word serves as many trials as keep the chance of no success from underflowing.
  const double trials_per_word = std::floor(500 / std::max(-log_miss, 1e-100));
  Tile<std::uint64_t> words{};
  Tile<double> log_none;
  Tile<double> top;
  StopMeter stop;
  for (std::size_t first = 0; first < paths.count; first += tile_width) {
    const std::span<double> own = counts.subspan(first, std::min(tile_width, paths.count - first));
    Tile<double> left{};
    std::ranges::copy(own, left.row());
    Tile<double> successes{};
    TileStreams streams;
    bool opened = false;
    for (bool open = true, given = !first_words.empty(); open; given = false) {
      open = false;
      for (std::size_t i = 0; i < tile_width; i += lanes) {
        const Reals all = load(left.row() + i);
        const Reals now = hn::Min(all, splat(trials_per_word));
        store(all - now, left.row() + i);
        store(now * splat(log_miss), log_none.row() + i);
        store((now + splat(1)) * splat(odds), top.row() + i);
        open |= any(all > now);
      }
      if (given) {
        std::ranges::copy(first_words.subspan(first, own.size()), words.row());
      } else {
        if (!std::exchange(opened, true)) streams = TileStreams(paths.key, paths.first + first);
        streams.draw(1, words.row());
      }
      add_by_inversion(words, log_none, top, odds, successes);
      if (open) stop.spend(500 * tile_width);
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      const double found = std::min(successes.values[i], own[i]);
      own[i] = keep == rarer ? found : own[i] - found;
    }
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(draw_poisson);
HWY_EXPORT(thin_counts);

void draw_poisson(const Simd& simd, PathRange paths, std::span<double> means) {
  HWY_DISPATCH_TABLE(draw_poisson)[simd.slot](paths, means);
}

void thin_counts(const Simd& simd, PathRange paths, double keep, std::span<double> counts,
                 std::span<const std::uint64_t> first_words) {
  HWY_DISPATCH_TABLE(thin_counts)[simd.slot](paths, keep, counts, first_words);
}

}  // namespace cramer::kernels
#endif
