#pragma once

#include "inference/regression/glm.hpp"

// Conjugate hierarchical generalised linear models (Nelder and Verrall 1997), with the canonical link.
namespace cramer {

/// A row's canonical parameter is its risk's, plus the fixed effects of the design's columns after the first.
/// Those are measured from their weighted means, so that a risk's mean is that of an average row.
class HierarchicalModel {
 public:
  HierarchicalModel(Family family, const Design& design, Vector weights, std::vector<std::size_t> risks);

  struct Effects {
    Vector fixed;   ///< The first is the canonical parameter of the collective mean.
    Vector random;  ///< Each risk's, less that.
    Vector totals;  ///< Each risk's information, for a dispersion of 1.
    Matrix fixed_information;
    Vector centres{};                ///< Risk after risk: how far its own effect makes up for each fixed one.
    double deviance = not_a_number;  ///< Of the data and of the prior together; NaN if there is no solution.
  };

  struct Fit {
    Effects effects;
    double prior_weight = not_a_number;  ///< The paper's φ a2.
    double dispersion = not_a_number;
    bool homogeneous = false;  ///< The likelihood is greatest with no variance between risks.
  };

  /// Maximises the hierarchical likelihood. The collective mean is the average of the risks' fitted means.
  [[nodiscard]] Effects solve(const Vector& response, double prior_weight) const;

  /// The prior weight, and for normal and gamma the dispersion, maximise the adjusted profile likelihood.
  [[nodiscard]] Fit fit(const Vector& response) const;

  /// The canonical link, and its inverse.
  [[nodiscard]] double canonical(double mean) const;
  [[nodiscard]] double mean(double canonical) const;

  /// What the fixed effects add to the canonical parameter of a row of the design.
  [[nodiscard]] double shift(const Vector& fixed, const Vector& row) const;

  /// The variance of a risk's canonical parameter at a row of the design about the true one, for a dispersion
  /// of 1: that of its own effect, and what the fixed effects add. `covariance` is theirs.
  [[nodiscard]] double error_variance(const Effects& effects, const Matrix& covariance, std::size_t risk,
                                      const Vector& row) const;

  /// The weight of each risk.
  [[nodiscard]] const Vector& volumes() const { return volumes_; }

  /// Prior weights that are as good as none, and as good as infinite.
  [[nodiscard]] double least_weight() const { return 1e-7 * risk_weight_; }
  [[nodiscard]] double greatest_weight() const { return 1e7 * risk_weight_; }

 private:
  [[nodiscard]] std::span<const double> row(std::size_t j) const {
    return std::span(rows_).subspan(j * centre_.size(), centre_.size());
  }
  [[nodiscard]] Effects start(const Vector& response, double prior_weight) const;
  [[nodiscard]] bool is_valid(const Effects& effects) const;
  [[nodiscard]] Vector predictors(const Effects& effects) const;
  [[nodiscard]] Effects newton_step(Effects& effects, const Vector& response, double prior_weight) const;
  [[nodiscard]] double deviance(const Effects& effects, const Vector& response, double prior_weight) const;
  [[nodiscard]] double adjusted_likelihood(const Effects& effects, double prior_weight,
                                           double dispersion) const;

  Family family_;
  Link link_;
  Vector centre_;
  Vector rows_;  ///< Centred, one after the other.
  Vector weights_;
  std::vector<std::size_t> risks_;
  std::size_t risk_count_;
  double risk_weight_ = 0;
  Vector volumes_;
};

}  // namespace cramer
