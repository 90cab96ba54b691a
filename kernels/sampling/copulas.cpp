#include "kernels/sampling/copulas.hpp"

#include <algorithm>
#include <numbers>

#include "kernels/buffer.hpp"
#include "monitor/monitor.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sampling/copulas.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sampling/sampler-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The rows of one tile of paths.
struct ScoreTile {
  static constexpr std::size_t shared_words = 2;

  std::size_t dimensions;
  const std::uint64_t* shared;  ///< The words that all dimensions of a path have in common,
  const std::uint64_t* own;     ///< and one for each.
  double* spare;
  double* scores;

  [[nodiscard]] std::size_t size() const { return dimensions * tile_width; }
};

/// Strictly between 0 and 1.
HWY_INLINE Reals open_uniform(Words word) { return unit_uniform(word) + splat(0x1p-53); }

/// A standard exponential that has a logarithm.
HWY_INLINE Reals positive_exponential(Words word) {
  return hn::Max(standard_exponential(word), splat(0x1p-54));
}

/// ln sin(πx) for x strictly between 0 and 1, by Taylor's series about the nearer end.
HWY_INLINE Reals log_sine(Reals x) {
  const Reals angle = hn::Min(x, splat(1) - x) * splat(std::numbers::pi);
  return log(angle * polynomial(angle * angle, -1 / 121645100408832000.0, 1 / 355687428096000.0,
                                -1 / 1307674368000.0, 1 / 6227020800.0, -1 / 39916800.0, 1 / 362880.0,
                                -1 / 5040.0, 1 / 120.0, -1 / 6.0, 1.0));
}

inline void fill(const EllipticalScores& law, const ScoreTile& tile) {
  transform(NormalSampler(), {tile.own, tile.size(), tile.spare});
  Tile<double> scale;
  scale.values.fill(1);
  if (law.mean_squares) {
    sample(*law.mean_squares, {tile.shared, tile_width, scale.row()});
    map(scale.row(), scale.row(), tile_width,
        [](Reals w) CRAMER_LAMBDA { return splat(1) / hn::Sqrt(hn::Max(w, splat(1e-200))); });
  }
  for (std::size_t k = 0; k < tile.dimensions; ++k) {
    const double* row = &law.factor[k * tile.dimensions];
    for (std::size_t i = 0; i < tile_width; i += 4 * lanes) {
      std::array sums{splat(0), splat(0), splat(0), splat(0)};
      for (std::size_t j = 0; j < tile.dimensions; ++j) {
#pragma GCC unroll 4
        for (std::size_t v = 0; v < 4; ++v)
          sums[v] = hn::MulAdd(splat(row[j]), load(tile.spare + j * tile_width + i + v * lanes), sums[v]);
      }
      for (std::size_t v = 0; v < 4; ++v)
        store(sums[v] * load(scale.row() + i + v * lanes), tile.scores + k * tile_width + i + v * lanes);
    }
  }
}

/// Leaves the exponentials in the spare rows.
inline void draw_exponentials(const ScoreTile& tile) {
  map(tile.own, tile.spare, tile.size(), [](Words word) CRAMER_LAMBDA { return positive_exponential(word); });
}

inline void divide_by_exponentials(const Tile<double>& log_frailty, const ScoreTile& tile) {
  map(tile.spare, tile.scores, tile.size(), [](Reals e) CRAMER_LAMBDA { return minus_log(e); });
  for (std::size_t i = 0; i < tile.size(); i += lanes)
    store(load(tile.scores + i) + load(log_frailty.row() + i % tile_width), tile.scores + i);
}

/// A gamma variable of shape a is one of shape a + 1, times U^(1/a).
HWY_INLINE Reals log_frailty(const ClaytonScores& law, Reals gamma, Words /*first*/, Words second) {
  return hn::NegMulAdd(splat(law.theta), standard_exponential(second), log(gamma));
}

/// Kanter's (1975) representation of a positive stable variable.
HWY_INLINE Reals log_frailty(const GumbelScores& law, Reals /*gamma*/, Words first, Words second) {
  const double index = 1 / law.theta;
  const Reals u = open_uniform(first);
  return log_sine(u * splat(index)) - splat(law.theta) * log_sine(u) +
         splat(law.theta - 1) * (log_sine(u * splat(1 - index)) + minus_log(positive_exponential(second)));
}

/// Kemp (1981): V is geometric, with the ratio 1 - exp(-theta U).
HWY_INLINE Reals log_frailty(const FrankScores& law, Reals /*gamma*/, Words first, Words second) {
  const Reals exponent = open_uniform(first) * splat(-law.theta);
  const Reals miss = exp(exponent);
  const Reals rate = hn::IfThenElse(miss < splat(1e-4), miss * polynomial(miss, 0.25, 1.0 / 3, 0.5, 1.0),
                                    minus_log(hn::Neg(expm1(exponent))));
  return log(hn::Floor(standard_exponential(second) / rate) + splat(1));
}

template <class Archimedean>
void fill(const Archimedean& law, const ScoreTile& tile) {
  Tile<double> frailty{};
  if constexpr (requires { law.gamma; }) sample(law.gamma, {tile.shared, tile_width, frailty.row()});
  for (std::size_t i = 0; i < tile_width; i += lanes) {
    store(
        log_frailty(law, load(frailty.row() + i), load(tile.shared + i), load(tile.shared + tile_width + i)),
        frailty.row() + i);
  }
  draw_exponentials(tile);
  divide_by_exponentials(frailty, tile);
}

inline void fill(const NegativeClaytonScores& law, const ScoreTile& tile) {
  Tile<double> total;
  sample(law.gamma, {tile.shared, tile_width, total.row()});
  draw_exponentials(tile);
  for (std::size_t i = 0; i < tile.size(); i += lanes)
    store(load(total.row() + i % tile_width) + load(tile.spare + i), total.row() + i % tile_width);
  map(total.row(), total.row(), tile_width, [](Reals sum) CRAMER_LAMBDA { return log(sum); });
  divide_by_exponentials(total, tile);
}

template <std::size_t Kind = 0>
void fill_any(const decltype(ScoreSampler::law)& law, const ScoreTile& tile) {
  if constexpr (Kind < std::variant_size_v<decltype(ScoreSampler::law)>)
    law.index() == Kind ? fill(std::get<Kind>(law), tile) : fill_any<Kind + 1>(law, tile);
}

void draw_scores(const ScoreSampler& sampler, PathRange paths, std::span<double> scores) {
  const std::size_t dimensions = sampler.signs.size();
  const Buffer<std::uint64_t> words((ScoreTile::shared_words + dimensions) * tile_width);
  const Buffer<double> values(2 * dimensions * tile_width);
  const ScoreTile tile{dimensions, words.data(), words.data() + ScoreTile::shared_words * tile_width,
                       values.data(), values.data() + dimensions * tile_width};
  StopMeter stop;
  for (std::size_t first = 0; first < paths.count; first += tile_width) {
    TileStreams(paths.key, paths.first + first).draw(ScoreTile::shared_words + dimensions, words.data());
    fill_any(sampler.law, tile);
    stop.spend(tile.size() * (1 + dimensions / 16));
    const std::size_t width = std::min(tile_width, paths.count - first);
    for (std::size_t k = 0; k < dimensions; ++k) {
      double* row = tile.scores + k * tile_width;
      if (sampler.signs[k] < 0) map(row, row, tile_width, [](Reals x) CRAMER_LAMBDA { return hn::Neg(x); });
      std::copy_n(row, width, &scores[k * paths.count + first]);
    }
  }
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {

HWY_EXPORT(draw_scores);

void draw_scores(const Simd& simd, const ScoreSampler& sampler, PathRange paths, std::span<double> scores) {
  HWY_DISPATCH_TABLE(draw_scores)[simd.slot](sampler, paths, scores);
}

}  // namespace cramer::kernels
#endif
