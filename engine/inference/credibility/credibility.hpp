#pragma once

#include "inference/regression/matrix.hpp"

// Linear credibility. With the intercept as its only column, the regression model is Bühlmann and Straub's.
namespace cramer {

/// A risk's coefficients have this mean and covariance, and a value varies about its line by within/weight.
struct Structure {
  Vector mean;
  Matrix between;
  double within = 0;
};

/// Columns made orthogonal under the weights (Bühlmann and Gisler 1997, section 6), each less its regression
/// on the earlier ones. Returns T, such that a row x becomes T' x, and coefficients α on it are T α on x.
Matrix orthogonalise(std::vector<Vector>& rows, const Vector& weights);

class CredibilityModel {
 public:
  /// `separately` takes the coefficients as uncorrelated and gives each a factor of its own: the barycentric
  /// model, for orthogonal columns. Otherwise it is Hachemeister's.
  CredibilityModel(std::vector<Vector> rows, Vector weights, std::vector<std::size_t> risks, bool separately);

  /// What the values say of each risk by itself.
  struct Experience {
    std::vector<Vector> moments;       ///< X' W y.
    std::vector<Vector> coefficients;  ///< NaN for a risk with too few periods.
    double within;
  };

  struct Estimated {
    Structure structure;
    /// Each between variance before it was raised to 0. Empty for Hachemeister's iteration.
    Vector unbiased;
  };

  /// The structure takes two risks with a line of their own, and one with a period to spare.
  [[nodiscard]] bool can_estimate() const { return regular_.size() >= 2 && df_ > 0; }

  [[nodiscard]] Experience observe(const Vector& values) const;
  [[nodiscard]] Estimated estimate(const Experience& experience) const;

  /// The credibility matrix Z of a risk, and its credibility coefficients.
  [[nodiscard]] Matrix factors(const Structure& structure, std::size_t risk) const;
  [[nodiscard]] Vector coefficients(const Structure& structure, const Experience& experience,
                                    std::size_t risk) const;

  /// The covariance of those coefficients about the true ones, if the structure is right.
  [[nodiscard]] Matrix error(const Structure& structure, std::size_t risk) const;

  /// What estimating the collective coefficients adds to that: their covariance, for a risk to take (I - Z)
  /// of.
  [[nodiscard]] Matrix collective_error(const Structure& structure, const Vector& values) const;

  [[nodiscard]] const std::vector<Vector>& rows() const { return rows_; }
  [[nodiscard]] const Vector& weights() const { return weights_; }

 private:
  /// The matrix that takes X' W (y - X mean) to the correction of the collective coefficients.
  [[nodiscard]] Matrix gain(const Structure& structure, std::size_t risk) const;
  /// (X' W X between + within)^-1, which takes a risk's normal equations to its share of the collective's.
  [[nodiscard]] Matrix discount(const Structure& structure, std::size_t risk) const;
  [[nodiscard]] Vector collective(const Structure& structure, const Experience& experience) const;
  [[nodiscard]] double volume_of(std::size_t risk, std::size_t k) const;
  [[nodiscard]] Estimated estimate_separately(const Experience& experience) const;
  [[nodiscard]] Structure iterate(const Experience& experience) const;

  std::vector<Vector> rows_;
  Vector weights_;
  std::vector<std::size_t> risks_;
  bool separately_;
  bool orthogonal_ = true;  ///< Nearly so for each risk by itself, and not just for all together.
  std::size_t order_;
  std::vector<Matrix> grams_;
  std::vector<Matrix> inverses_;      ///< Empty for a risk with too few periods.
  std::vector<std::size_t> regular_;  ///< The others.
  double df_ = 0;
};

}  // namespace cramer
