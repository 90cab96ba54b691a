#pragma once

#include <cstdint>
#include <span>

#include "kernels/random/streams.hpp"
#include "kernels/sampling/sampler.hpp"
#include "kernels/simd.hpp"

// The building blocks of the path kernels, callable on plain arrays.
namespace cramer::kernels {

/// Consecutive paths, and the family that their streams belong to.
struct PathRange {
  StreamKey key{0};
  std::uint64_t first = 0;
  std::size_t count = 0;

  /// The same paths, with streams for another purpose or for one of its parts.
  template <class Purpose>
  [[nodiscard]] PathRange for_purpose(Purpose purpose, std::uint64_t part = 0) const {
    return {key.for_purpose(static_cast<std::uint64_t>(purpose) + 256 * part), first, count};
  }
};

/// The first `words.size() / paths.count` words of each path's stream: word k of path p is at k count + p.
void draw_words(const Simd& simd, PathRange paths, std::span<std::uint64_t> words);

/// The value that `sampler` makes of each word. `log_weights` may be empty.
void sample_words(const Simd& simd, const Sampler& sampler, std::span<const std::uint64_t> words,
                  std::span<double> values, std::span<double> log_weights = {});

/// Values for each path, from the start of its stream and in the order of `draw_words`.
void draw_values(const Simd& simd, const Sampler& sampler, PathRange paths, std::span<double> values,
                 std::span<double> log_weights = {});

/// Uniforms strictly between 0 and 1, and standard normals, in the order of `draw_words`.
void draw_uniforms(const Simd& simd, PathRange paths, std::span<double> values);
void draw_normals(const Simd& simd, PathRange paths, std::span<double> values);

enum class Function : std::uint8_t { log, exp, expm1, normal_quantile };

/// Replaces each value by the function of it.
void apply(const Simd& simd, Function function, std::span<double> values);

}  // namespace cramer::kernels
