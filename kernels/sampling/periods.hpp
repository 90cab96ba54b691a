#pragma once

#include <span>

#include "kernels/sampling/draws.hpp"

namespace cramer::kernels {

/// For the paths `first + offsets[i]`, draws a count and that many claims, and sets `totals[k *
/// offsets.size() + i]` to the sum of their powers k + 1. There may be two or four powers.
void total_claims(const Simd& simd, StreamKey key, std::uint64_t first,
                  std::span<const std::uint64_t> offsets, const Sampler& counts, const Sampler& claims,
                  std::span<double> totals);

}  // namespace cramer::kernels
