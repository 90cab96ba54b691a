#pragma once

#include <array>

#include "execution/histogram.hpp"
#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// A sample whose upper part is in a histogram, for quantiles and what lies beyond them.
class SampleTail {
 public:
  /// `buckets` ascend and hold the greatest values of a sample of `size`, whose values lie within
  /// [least, greatest]. Asking below the buckets gives their start.
  SampleTail(std::vector<Histogram::Bucket> buckets, double size, double least = -infinity,
             double greatest = infinity);

  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] const std::vector<Histogram::Bucket>& buckets() const { return buckets_; }

  /// The value of this rank, from 1. Beyond the sample it is the limit of the range.
  [[nodiscard]] double order_statistic(double rank) const;

  /// The bucket that holds a rank.
  [[nodiscard]] const Histogram::Bucket& bucket_of(double rank) const;

  /// The rank of the least x with F(x) >= level.
  [[nodiscard]] double rank_of(double level) const;

  struct CountRange {
    double least;
    double most;
  };

  /// The numbers of values above x that the buckets allow.
  [[nodiscard]] CountRange count_above(double x) const;

  /// The values that occur more than once, as far as exact buckets show them.
  [[nodiscard]] std::vector<double> atoms() const;

  /// The interval runs between the outer ends of the buckets of two order statistics, so it holds for any
  /// distribution, binning included. The standard error is its width over 2 z.
  [[nodiscard]] Estimate value_at_risk(double level) const;

  /// VaR + E(X - VaR)+/(1 - level). The interval allows for the most by which binning can have moved it.
  [[nodiscard]] Estimate tail_value_at_risk(double level) const;

  /// Where its values come in clusters: the factor on the variance of the figures at some level.
  struct LevelEffect {
    double level;
    double effect;
  };
  std::vector<LevelEffect> design_effects;
  /// One that is measured far out is noisy, so this is the greatest among the levels whose tails are up to
  /// four times as likely, and all beyond.
  [[nodiscard]] double design_effect(double level) const;

 private:
  std::vector<Histogram::Bucket> buckets_;
  std::vector<double> last_ranks_;
  double size_;
  double least_;
  double greatest_;
};

}  // namespace cramer
