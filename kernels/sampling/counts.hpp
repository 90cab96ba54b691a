#pragma once

#include <span>

#include "kernels/sampling/draws.hpp"

// Counts whose law differs from path to path, so that no table can serve.
namespace cramer::kernels {

/// Replaces each path's mean by a Poisson count.
void draw_poisson(const Simd& simd, PathRange paths, std::span<double> means);

/// Replaces each path's count by the number that survive, each with probability `keep`. The work grows with
/// the survivors or with the others, whichever are fewer.
///
/// Most paths need one word. A caller with many counts to thin can draw those together, and pass them on.
void thin_counts(const Simd& simd, PathRange paths, double keep, std::span<double> counts,
                 std::span<const std::uint64_t> first_words = {});

}  // namespace cramer::kernels
