#include "kernels/sampling/draws.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sampling/draws.cpp"
#include <hwy/foreach_target.h>

#include "kernels/sampling/sampler-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

void draw_words(PathRange paths, std::span<std::uint64_t> words) {
  Tile<std::uint64_t> row;
  for (std::size_t first = 0; first < paths.count; first += tile_width) {
    TileStreams streams(paths.key, paths.first + first);
    for (std::size_t at = first; at < words.size(); at += paths.count) {
      const bool whole = first + tile_width <= paths.count;
      streams.draw(1, whole ? &words[at] : row.row());
      if (!whole) std::copy_n(row.row(), paths.count - first, &words[at]);
    }
  }
}

void sample_words(const Sampler& sampler, std::span<const std::uint64_t> words, std::span<double> values,
                  std::span<double> log_weights) {
  const std::size_t whole = words.size() / tile_width * tile_width;
  sample(sampler, {words.data(), whole, values.data(), log_weights.empty() ? nullptr : log_weights.data()});

  const std::size_t rest = words.size() - whole;
  if (rest == 0) return;
  Tile<std::uint64_t> in{};
  Tile<double, 2> out;
  std::copy_n(&words[whole], rest, in.row());
  sample(sampler, {in.row(), tile_width, out.row(0), out.row(1)});
  std::copy_n(out.row(0), rest, &values[whole]);
  if (!log_weights.empty()) std::copy_n(out.row(1), rest, &log_weights[whole]);
}

HWY_INLINE Reals evaluate(Function function, Reals x) {
  if (function == Function::log) return log(x);
  if (function == Function::exp) return exp(x);
  if (function == Function::expm1) return expm1(x);
  return normal_quantile(x);
}

void apply(Function function, std::span<double> values) {
  const std::size_t whole = values.size() / lanes * lanes;
  for (std::size_t i = 0; i < whole; i += lanes) store(evaluate(function, load(&values[i])), &values[i]);
  for (double& value : values.subspan(whole)) value = hn::GetLane(evaluate(function, splat(value)));
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(draw_words);
HWY_EXPORT(sample_words);

HWY_EXPORT(apply);

void draw_words(const Simd& simd, PathRange paths, std::span<std::uint64_t> words) {
  HWY_DISPATCH_TABLE(draw_words)[simd.slot](paths, words);
}

void sample_words(const Simd& simd, const Sampler& sampler, std::span<const std::uint64_t> words,
                  std::span<double> values, std::span<double> log_weights) {
  HWY_DISPATCH_TABLE(sample_words)[simd.slot](sampler, words, values, log_weights);
}

void draw_values(const Simd& simd, const Sampler& sampler, PathRange paths, std::span<double> values,
                 std::span<double> log_weights) {
  const Buffer<std::uint64_t> words(values.size());
  draw_words(simd, paths, words.span());
  sample_words(simd, sampler, words.span(), values, log_weights);
}

void draw_uniforms(const Simd& simd, PathRange paths, std::span<double> values) {
  std::vector<std::uint64_t> words(values.size());
  draw_words(simd, paths, words);
  std::ranges::transform(words, values.begin(), [](std::uint64_t word) {
    return static_cast<double>(static_cast<std::int64_t>((word >> 11) | 1)) * 0x1p-53;
  });
}

void draw_normals(const Simd& simd, PathRange paths, std::span<double> values) {
  draw_values(simd, NormalSampler(), paths, values);
}

void apply(const Simd& simd, Function function, std::span<double> values) {
  HWY_DISPATCH_TABLE(apply)[simd.slot](function, values);
}

}  // namespace cramer::kernels
#endif
