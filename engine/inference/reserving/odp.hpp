#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "execution/random.hpp"
#include "inference/reserving/chain_ladder.hpp"

namespace cramer {

/// The over-dispersed Poisson model: an increment has the chain ladder's mean, and a variance of the
/// dispersion times the size of that mean. It takes increments of any sign.
class OverdispersedPoisson {
 public:
  explicit OverdispersedPoisson(const Triangle& triangle);

  /// Pearson's estimate. Cells with a mean of 0 are certain, and count for nothing. NaN if no cell is left
  /// for it.
  [[nodiscard]] double dispersion() const { return dispersion_; }

  [[nodiscard]] bool can_draw() const { return !residuals_.empty(); }

  /// From process and estimation, by the delta method: for one origin, or else for all.
  [[nodiscard]] double prediction_error(std::optional<std::size_t> origin) const;

  struct Scratch {
    std::vector<double> amounts;
    Development development;
  };
  struct Outcome {
    double claims;
    bool restrained;  ///< A factor's volume was kept from 0.
  };

  /// The future claims of all origins by the bootstrap: the chain ladder of resampled residuals, and gamma
  /// increments about its forecast.
  Outcome draw(Random& random, Scratch& scratch) const;

  /// A resampled volume stays above this share of the observed one. Nearer to 0 the factor would have no
  /// mean.
  static constexpr double least_volume = 0.2;

 private:
  void fit_means();
  void pool_residuals();

  const Triangle& triangle_;
  Development development_;
  std::vector<double> means_;
  std::vector<double> roots_;      ///< Of their sizes.
  std::vector<double> residuals_;  ///< With the mean 0, and the dispersion as their variance.
  double dispersion_;
};

}  // namespace cramer
