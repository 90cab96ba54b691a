#pragma once

#include "inference/likelihood.hpp"
#include "inference/severity/loss_sample.hpp"

namespace cramer {

/// Estimators of the tail's shape 1/α from the k largest losses (Resnick 1997, section 2), each in constant
/// time. They are NaN where k is out of range. The names of the parameters are empty.
class TailIndex {
 public:
  /// The losses ascend. Only positive ones count.
  explicit TailIndex(std::span<const double> sorted);

  /// The same amounts, of which some may be censored or have thresholds of their own. Hill's estimator is
  /// then still Pareto's maximum likelihood; the QQ and moment estimators need the k largest to be complete.
  TailIndex(std::span<const double> sorted, const LossSample& sample);

  [[nodiscard]] bool largest_are_complete(std::size_t k) const { return k <= complete_; }

  [[nodiscard]] std::size_t size() const { return logs_.size(); }

  [[nodiscard]] bool largest_are_tied(std::size_t k) const { return k <= size() && logs_[k - 1] == 0; }

  [[nodiscard]] Parameter hill(std::size_t k) const;

  /// The mean of Hill's estimator over k + 1 to `width` k.
  [[nodiscard]] Parameter smoothed_hill(std::size_t k, std::size_t width) const;

  /// The slope of the log of the j-th largest loss on -ln(j/(k + 1)).
  [[nodiscard]] Parameter qq(std::size_t k) const;

  /// The loss that the same line gives a chance of 1 in the sample's size of being exceeded.
  [[nodiscard]] double qq_largest(std::size_t k) const;

  /// That of Dekkers, Einmahl and de Haan, which also holds for shapes of 0 or less.
  [[nodiscard]] Parameter moment(std::size_t k) const;

 private:
  /// Over the largest j, with y the log of a loss less that of the largest, and x = -ln j.
  struct Sums {
    double y, yy, x, xx, xy, hills;
  };

  [[nodiscard]] double exact_among(std::size_t k) const {
    return exact_.empty() ? static_cast<double>(k) : exact_[k];
  }

  double log_largest_ = 0;
  std::size_t complete_ = 0;
  // By k, unless all losses are complete.
  std::vector<double> hills_;
  std::vector<double> exact_;
  std::vector<double> logs_;
  std::vector<Sums> sums_;
};

}  // namespace cramer
