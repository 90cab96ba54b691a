#pragma once

#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "kernels/sampling/draws.hpp"

// A copula is drawn as scores: variables that rise with its uniforms, and whose quantiles are known. Whoever
// needs a rank compares a score with those, so no distribution function is ever evaluated.
namespace cramer::kernels {

/// Correlated standard normals, over √(chi-square/df) for Student's copula.
struct EllipticalScores {
  std::vector<double> factor;           ///< A square root of the correlation matrix, row by row.
  std::optional<Sampler> mean_squares;  ///< Of chi-square/df.
};

// An Archimedean copula has the uniforms ψ(E/V), for standard exponentials E and one frailty V whose Laplace
// transform is ψ (Marshall and Olkin 1988). Its scores are ln V - ln E.

/// V is gamma with the shape 1/theta.
struct ClaytonScores {
  double theta;
  Sampler gamma;  ///< With a shape that is greater by 1, which cannot underflow.
};

/// A negative theta has no frailty, but V = ΣE + G serves: the ratios E/V then follow Dirichlet's law.
struct NegativeClaytonScores {
  Sampler gamma;  ///< Of G, with the shape 1 - 1/theta - dimensions.
};

/// V is positive stable with the index 1/theta.
struct GumbelScores {
  double theta;
};

/// V is logarithmic with the probability 1 - exp(-theta).
struct FrankScores {
  double theta;
};

struct ScoreSampler {
  std::variant<EllipticalScores, ClaytonScores, NegativeClaytonScores, GumbelScores, FrankScores> law;
  std::vector<double> signs;  ///< One for each dimension: -1 turns its uniform U into 1 - U.
};

/// Score k of path p is at k count + p.
void draw_scores(const Simd& simd, const ScoreSampler& sampler, PathRange paths, std::span<double> scores);

}  // namespace cramer::kernels
