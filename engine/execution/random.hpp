#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/sampling/draws.hpp"

namespace cramer {

/// One path's stream, for work that is too irregular for lanes. It is the stream that a lane would have.
class Random {
 public:
  Random(const kernels::Simd& simd, kernels::StreamKey key, std::uint64_t path);

  std::uint64_t word();

  /// Uniform on 0, ..., bound - 1.
  std::uint64_t below(std::uint64_t bound);
  double binomial(double trials, double probability);
  double poisson(double mean);
  double normal();

  /// With scale 1; 0 for a shape of 0.
  double gamma(double shape);

  /// Independent values, transformed on the vector path. `log_weights` may be empty.
  void fill(const kernels::Sampler& sampler, std::span<double> values, std::span<double> log_weights = {});
  void shuffle(std::span<double> values);

 private:
  const kernels::Simd& simd_;
  std::array<std::uint64_t, 2> engine_;  ///< The bits of a PCG engine, whose header stays out of this one.
};

/// Draws how many of some policies fall in each class. The work grows with the classes, not the policies.
class TableDrawer {
 public:
  explicit TableDrawer(std::span<const double> probabilities);

  /// With `trim`, the table stops at its last occupied class.
  void draw(Random& random, double policies, std::vector<double>& table, bool trim = true) const;

 private:
  std::vector<double> shares_;  ///< Of each class, among those from it on.
};

}  // namespace cramer
