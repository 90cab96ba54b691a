#pragma once

#include <span>
#include <vector>

#include "kernels/sampling/copulas.hpp"
#include "kernels/sampling/edges.hpp"
#include "model/dependence/copula.hpp"

namespace cramer {

/// A probability and its complement, each with its own digits.
struct Split {
  double below;
  double above;
};

/// The scores by which a copula is drawn, and their law.
class Scores {
 public:
  explicit Scores(const Copula& copula);

  [[nodiscard]] const kernels::ScoreSampler& sampler() const { return sampler_; }

  /// Cuts the score of one dimension at these probabilities, which ascend.
  [[nodiscard]] kernels::Edges edges(std::size_t dimension, std::span<const Split> cuts) const;

 private:
  /// Of a score whose sign is 1.
  [[nodiscard]] double quantile(Split at) const;

  CopulaFamily family_;
  double parameter_ = 0;  ///< Student's degrees of freedom, or an Archimedean theta.
  kernels::ScoreSampler sampler_;
};

}  // namespace cramer
